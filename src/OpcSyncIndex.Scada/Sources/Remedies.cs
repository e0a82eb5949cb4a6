using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>Says what a failure means and what to do about it.</summary>
public static class Remedies
{
    public static string ForConnection(Exception failure, EndpointUrl url, ApplicationCertificates certificates) => failure switch
    {
        CertificateException refused => $"We do not accept the certificate of {url}. {refused.Reason.TrimEnd()}",
        ConnectException { InnerException: ReverseConnectException absence } => ForAbsence(absence, url),
        ConnectException error when HasNoRoom(error) =>
            $"{url} has no room for another client: {failure.Message}. Raise its limit, or close another client.",
        ConnectException { Step: ConnectStep.Dial } error =>
            $"{url} is unreachable: {error.Reason}. Check the host name, the port and any firewall, and that the "
            + "OPC UA server is running.",
        ConnectException { Step: ConnectStep.Discover } error =>
            $"{url} tells its endpoints only over a secure channel ({error.Status.Name}). Get its certificate from its "
            + "administrator, and name that file in ServerCertificateFile (--server-certificate).",
        ConnectException { Step: ConnectStep.DiscoverSecurely } error
            when error.Status is StatusCode.BadSecurityPolicyRejected or StatusCode.BadSecurityModeRejected =>
            $"{url} takes none of the security that we tried: {failure.Message}. Set Security (--security) and "
            + "SecurityPolicy (--policy) to what it offers.",
        ConnectException { DeprecatedOffer: { } old } error =>
            $"{url}: {error.Reason}. Enable a current policy on the server. If it has none, set SecurityPolicy "
            + $"(--policy) to {SecurityPolicy.Find(old.SecurityPolicyUri)}, with Security (--security) "
            + $"{old.SecurityMode}.",
        ConnectException { Step: ConnectStep.ChooseEndpoint } error =>
            $"{url}: {error.Reason}. Enable such an endpoint on the server, or set Security (--security) and "
            + "SecurityPolicy (--policy) to one that it offers.",
        ConnectException { Status: StatusCode.BadCertificateUriInvalid or StatusCode.BadCertificateTimeInvalid } =>
            $"{url} refuses our certificate: {failure.Message}. Compare both clocks, and look at its dates and URI "
            + $"with: {certificates.Command("certs list")}",
        ConnectException { Status: StatusCode.BadNonceInvalid } =>
            $"{url} and we disagree on the length of a nonce: {failure.Message}. Several servers have this fault "
            + "under Basic128Rsa15: set SecurityPolicy (--policy) to Basic256, or to a current policy.",
        ConnectException { Step: ConnectStep.DiscoverSecurely } =>
            $"{url} refuses a secure channel: {failure.Message}. Either ServerCertificateFile "
            + "(--server-certificate) is not its present certificate, or it does not trust ours. "
            + HowToTrustUs(certificates),
        ConnectException error when RefusesOurCertificate(error) =>
            $"{url} does not trust our certificate: {error.Message}. {HowToTrustUs(certificates)}",
        ConnectException { Step: ConnectStep.OpenSecureChannel, Status: not StatusCode.BadTimeout } =>
            $"No secure channel to {url} could be opened: {failure.Message}. Look at the server's log, and try "
            + "another SecurityPolicy (--policy) or Security (--security).",
        StaleValuesException =>
            $"{url}: {failure.Message}, so we subscribe anew. If this comes back, remove any deadband on the server, "
            + "or set the source's Mode to Poll.",
        ConnectException { Step: ConnectStep.SignIn, InnerException: null } error
            when error.Status == StatusCode.BadSecurityModeInsufficient =>
            $"{url} wants the password in plain text. Use Security SignAndEncrypt or, on a network that you trust, "
            + "set AllowPlainTextPassword.",
        ConnectException { Step: ConnectStep.SignIn, InnerException: null } error
            when error.Status == StatusCode.BadSecurityPolicyRejected =>
            $"{url}: {error.Reason}. Set Security (--security) to Sign or SignAndEncrypt, or have the server "
            + "give that kind of user a current policy.",
        ConnectException { Step: ConnectStep.SignIn, InnerException: null } error =>
            $"{url}: {error.Reason}. Set UserName (--user) and a password, or UserCertificateFile and UserKeyFile, "
            + "or neither, to match.",
        ConnectException { InnerException: ServiceException } error
            when error.PasswordPolicy == SecurityPolicy.Aes256Sha256RsaPss =>
            $"{url} refuses the user ({error.Status.Name}). Check the user name and password, and that the account may "
            + $"connect. If they are right, set SecurityPolicy (--policy) to {SecurityPolicy.Basic256Sha256}: "
            + $"some servers offer {error.PasswordPolicy}, but cannot decrypt a password under it.",
        ConnectException { Step: ConnectStep.SignIn, InnerException: ServiceException } error =>
            $"{url} refuses the user ({error.Status.Name}). Check the user name and password, or the user's "
            + "certificate, and that the account may connect.",
        ServiceException { Status: StatusCode.BadTooManySubscriptions or StatusCode.BadServiceUnsupported } =>
            $"{url}: {failure.Message}. Allow subscriptions on the server, or set the source's Mode to Poll.",
        UaException => $"{url}: {failure.Message}. If this lasts, look at the network and at the server's log.",
        IOException or InvalidDataException or UnauthorizedAccessException =>
            $"A file that is needed for {url} cannot be used. {failure.Message}",
        _ => $"This is a fault in OpcSyncIndex; please report it. {failure}",
    };

    /// <summary>For a tag that gives no usable value.</summary>
    public static string ForTag(StatusCode status, ExpandedNodeId node, IReadOnlyList<string?>? namespaces) => status.Code switch
    {
        StatusCode.BadNodeIdUnknown when namespaces is not null && node.Resolve(namespaces) is null =>
            $"Unknown namespace '{node.NamespaceUri}'. The server has "
            + $"{PeerText.Printable(string.Join(", ", namespaces.Skip(1)), 600)}. Correct Node.",
        StatusCode.BadNodeIdUnknown or StatusCode.BadNodeIdInvalid or StatusCode.BadObjectDeleted =>
            $"Unknown node ({status.Name}). Find its NodeId with `opcsyncindex browse`.",
        StatusCode.BadAttributeIdInvalid =>
            "The node is not a variable. Find the tag's NodeId with `opcsyncindex browse`.",
        StatusCode.BadUserAccessDenied or StatusCode.BadNotReadable or StatusCode.BadSecurityModeInsufficient =>
            $"We may not read it ({status.Name}). Give our user that right on the server.",
        StatusCode.BadTypeMismatch =>
            "Its value is not a single number. For an array or a structure set Field, and for text set NumberAsText, "
            + "as `opcsyncindex browse` shows.",
        StatusCode.BadNoMatch => "Its value has no such Field. `opcsyncindex browse` lists those that it has.",
        StatusCode.BadIndexRangeNoData => "Its array is too short for the index in Field. The first element is [0].",
        StatusCode.BadSyntaxError =>
            "Its text is not a number. Check the decimal mark in NumberAsText; a unit or a mark for thousands "
            + "is not read.",
        StatusCode.BadDataTypeIdUnknown =>
            "The server does not describe the type of its structure, or not to our user. Name a tag that holds "
            + "the number alone.",
        StatusCode.BadDecodingError =>
            "Its value does not fit the type that the server describes. Name a tag that holds the number alone.",
        StatusCode.BadEncodingLimitsExceeded or StatusCode.BadResponseTooLarge =>
            $"Its value is too large to read ({status.Name}). Name a tag that holds the number alone.",
        StatusCode.BadOutOfRange =>
            "Its value is out of range: a placeholder such as -9999, or beyond MinMw or MaxMw. Check the point in "
            + "SCADA, and then Scale and those two.",
        StatusCode.BadTooManyMonitoredItems =>
            "The server will monitor no more tags. Raise its limit, or set the source's Mode to Poll.",
        StatusCode.BadWaitingForInitialData or StatusCode.BadNoValue =>
            $"It has no value yet ({status.Name}). Check that SCADA is scanning the point.",
        _ when status.IsUncertain =>
            $"Its quality is {status.Name}. Check the point in SCADA, or set the source's AcceptUncertain.",
        _ => $"Its quality is {status.Name}. Check the point in SCADA.",
    };

    /// <summary>For a tag that changes more often between two deliveries than the server will queue.</summary>
    public static string ForShortQueue(Grant grant)
    {
        const double Margin = 1.2;
        var seconds = grant.Publishing.TotalSeconds;
        var sampling = Math.Ceiling(100 * Margin * seconds / Math.Max(1, grant.QueueSize)) / 100;
        return FormattableString.Invariant($"The server publishes every {seconds:0.##} s and queues {grant.QueueSize} ")
            + "values of a tag, so it drops the rest and those scans are Bad. Allow a shorter publishing interval or "
            + FormattableString.Invariant($"a longer queue there, or set the source's SamplingSeconds to {sampling}, ")
            + "or its Mode to Poll.";
    }

    private static string HowToTrustUs(ApplicationCertificates certificates) =>
        $"On that server, move '{ApplicationCertificates.ApplicationName}' (thumbprint "
        + $"{certificates.Own.Find()?.Certificate.Thumbprint}) from the rejected certificates to the trusted ones, "
        + $"or import {certificates.Own.File}";

    private static string ForAbsence(ReverseConnectException absence, EndpointUrl url)
    {
        if (!absence.IsListening)
        {
            return $"We cannot listen on {absence.Listening} for {url} to dial in: "
                + $"{absence.Message.TrimEnd('.')}. Stop what uses that port, which may be the running service, "
                + "or change ReverseConnect (--reverse-connect).";
        }

        var absent = $"{url} has not dialled in on {absence.Listening}.";
        return absence.TurnedAway switch
        {
            null => $"{absent} Set up reverse connect to this host and port on that server, and check any firewall.",
            { Hello: { } hello, From: var from } =>
                $"{absent} A server at {from} did, as {PeerText.Printable(hello.EndpointUrl)} "
                + $"({PeerText.Printable(hello.ServerUri)}), and was turned away. If it is the one, give that as its "
                + "address; with Security None, give the host that it dials from. If its URI has changed, restart us.",
            { From: var from } =>
                $"{absent} Something at {from} connected, but not as an OPC UA server does. Set up reverse "
                + "connect on the server.",
        };
    }

    private static bool HasNoRoom(ConnectException error) => error.Status
        is StatusCode.BadTooManySessions or StatusCode.BadTcpServerTooBusy or StatusCode.BadMaxConnectionsReached;

    private static bool RefusesOurCertificate(ConnectException error)
    {
        if (error.Step is not (ConnectStep.OpenSecureChannel or ConnectStep.CreateSession))
            return false;

        // Discovery has just worked, so a server that hangs up on a secure channel has judged our certificate.
        var hasHungUp = error.Status is StatusCode.BadConnectionClosed or StatusCode.BadSecureChannelClosed
            or StatusCode.BadCommunicationError or StatusCode.BadNoCommunication;
        if (hasHungUp)
            return error.Step == ConnectStep.OpenSecureChannel;
        if (error.InnerException is not (ServiceException or PeerErrorException))
            return false;
        return error.Status is StatusCode.BadSecurityChecksFailed
            || error.Status.Name.StartsWith("BadCertificate", StringComparison.Ordinal);
    }
}
