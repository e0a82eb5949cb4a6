using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>Says what a failure means and what to do about it.</summary>
public static class Remedies
{
    public static string ForConnection(Exception failure, EndpointUrl url, ApplicationCertificates certificates) => failure switch
    {
        CertificateException refused => $"We do not accept the certificate of {url}. {refused.Reason.TrimEnd()}",
        ConnectException { Status: StatusCode.BadTooManySessions or StatusCode.BadTcpServerTooBusy or StatusCode.BadMaxConnectionsReached } =>
            $"{url} has no room for another client: {failure.Message}. Raise its limit, or close another client.",
        ConnectException { Step: ConnectStep.Dial } error =>
            $"{url} is unreachable: {error.Reason}. Check the host name, the port and any firewall, and that the OPC UA server is running.",
        ConnectException { Step: ConnectStep.ChooseEndpoint } error =>
            $"{url}: {error.Reason}. Enable such an endpoint on the server, or set Security (--security) to one that it offers.",
        ConnectException { Status: StatusCode.BadCertificateUriInvalid or StatusCode.BadCertificateTimeInvalid } =>
            $"{url} refuses our certificate: {failure.Message}. Compare both clocks, and look at its dates and URI with: {certificates.Command("certs list")}",
        ConnectException error when RefusesOurCertificate(error) =>
            $"{url} does not trust our certificate: {error.Message}. On that server, move '{ApplicationCertificates.ApplicationName}' (thumbprint {certificates.Own.Find()?.Certificate.Thumbprint}) "
            + $"from the rejected certificates to the trusted ones, or import {certificates.Own.File}",
        ConnectException { Step: ConnectStep.SignIn, Status: StatusCode.BadSecurityModeInsufficient, InnerException: null } =>
            $"{url} wants the password in plain text. Use Security SignAndEncrypt or, on a network that you trust, set AllowPlainTextPassword.",
        ConnectException { Step: ConnectStep.SignIn, InnerException: null } error =>
            $"{url}: {error.Reason}. Set UserName (--user) and a password, or UserCertificateFile and UserKeyFile, or neither, to match.",
        ConnectException { Step: ConnectStep.SignIn, InnerException: ServiceException } error =>
            $"{url} refuses the user ({error.Status.Name}). Check the user name and password, or the user's certificate, and that the account may connect.",
        ServiceException { Status: StatusCode.BadTooManySubscriptions or StatusCode.BadServiceUnsupported } =>
            $"{url}: {failure.Message}. Allow subscriptions on the server, or set the source's Mode to Poll.",
        UaException => $"{url}: {failure.Message}. If this lasts, look at the network and at the server's log.",
        IOException or InvalidDataException or UnauthorizedAccessException => $"A file that is needed for {url} cannot be used. {failure.Message}",
        _ => $"This is a fault in OpcSyncIndex; please report it. {failure}",
    };

    /// <summary>For a tag that gives no usable value.</summary>
    public static string ForTag(StatusCode status, ExpandedNodeId node, IReadOnlyList<string?>? namespaces) => status.Code switch
    {
        StatusCode.BadNodeIdUnknown when namespaces is not null && node.Resolve(namespaces) is null =>
            $"Unknown namespace '{node.NamespaceUri}'. The server has {PeerText.Printable(string.Join(", ", namespaces.Skip(1)), 600)}. Correct Node.",
        StatusCode.BadNodeIdUnknown or StatusCode.BadNodeIdInvalid or StatusCode.BadObjectDeleted => $"Unknown node ({status.Name}). Find its NodeId with `opcsyncindex browse`.",
        StatusCode.BadAttributeIdInvalid => "The node is not a variable. Find the tag's NodeId with `opcsyncindex browse`.",
        StatusCode.BadUserAccessDenied or StatusCode.BadNotReadable or StatusCode.BadSecurityModeInsufficient => $"We may not read it ({status.Name}). Give our user that right on the server.",
        StatusCode.BadTypeMismatch => "Its value is not a single number. Name the measurement itself in Node.",
        StatusCode.BadTooManyMonitoredItems => "The server will monitor no more tags. Raise its limit, or set the source's Mode to Poll.",
        StatusCode.BadWaitingForInitialData or StatusCode.BadNoValue => $"It has no value yet ({status.Name}). Check that SCADA is scanning the point.",
        _ when status.IsUncertain => $"Its quality is {status.Name}. Check the point in SCADA, or set the source's AcceptUncertain.",
        _ => $"Its quality is {status.Name}. Check the point in SCADA.",
    };

    // Discovery has just worked, so a server that hangs up on a secure channel has judged our certificate.
    private static bool RefusesOurCertificate(ConnectException error) =>
        error is { Step: ConnectStep.OpenSecureChannel, Status: not StatusCode.BadTimeout }
        || (error is { Step: ConnectStep.CreateSession, InnerException: ServiceException or PeerErrorException } && (error.Status == StatusCode.BadSecurityChecksFailed || error.Status.Name.StartsWith("BadCertificate", StringComparison.Ordinal)));
}
