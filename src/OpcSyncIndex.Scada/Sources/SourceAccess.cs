using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>How a source is connected to, for the service and the commissioning commands alike.</summary>
public static class SourceAccess
{
    /// <summary>The policies that a source may name.</summary>
    public static IReadOnlyList<SecurityPolicy> Policies { get; } =
        [.. SecurityPolicy.Secure, .. SecurityPolicy.Deprecated];

    public static ClientOptions OptionsFor(SourceSettings source, ApplicationCertificates certificates, TimeProvider time) => new()
    {
        ApplicationName = ApplicationCertificates.ApplicationName,
        ApplicationUri = certificates.ApplicationUri,
        ProductUri = ApplicationCertificates.ProductUri,
        Mode = Enum.Parse<MessageSecurityMode>(source.Security.ToString()),
        Policy = PolicyOf(source),
        ServerCertificate = source.ServerCertificateFile is { } file ? () => ReadChain(file) : null,
        Certificate = () => certificates.Own.Current,
        Validator = certificates.Validator,
        User = () => UserOf(source),
        AllowPlainTextPassword = source.AllowPlainTextPassword,
        Timeout = TimeSpan.FromSeconds(source.TimeoutSeconds),
        Time = time,
    };

    /// <summary>Null for a source that we dial.</summary>
    public static ReverseConnections? ReverseConnectionsFor(
        SourceSettings source, IEnumerable<EndpointUrl> servers, TimeSpan wait, TimeProvider time)
    {
        if (source.ReverseConnect is not { } listening)
            return null;
        return new(
            EndpointUrl.Parse(listening), servers, isSecured: source.Security != SourceSecurity.None, wait, time);
    }

    /// <summary>What is to be said each time that the source is put to use; null for nothing.</summary>
    public static string? WarningOf(SourceSettings source) => PolicyOf(source) is { IsDeprecated: true } policy
        ? $"SecurityPolicy {policy} is deprecated: it rests on SHA-1, and allows keys of 1,024 bits. "
            + "Remove the setting once the server offers a current policy."
        : null;

    /// <summary>The first line of a file, as an editor or <c>echo</c> leaves it.</summary>
    public static string ReadPassword(string file)
    {
        using var reader = new StreamReader(file);
        var text = new char[ServiceSettings.MaxTextLength];
        return new string(text, 0, reader.ReadBlock(text)).Split('\r', '\n')[0];
    }

    internal static FeedOptions FeedOptionsFor(SourceSettings source) => new()
    {
        Polls = source.Mode == SourceMode.Poll,
        SamplingInterval = TimeSpan.FromSeconds(source.SamplingSeconds),
        KeepAlive = TimeSpan.FromSeconds(source.KeepAliveSeconds),
    };

    private static SecurityPolicy? PolicyOf(SourceSettings source) =>
        Policies.FirstOrDefault(policy => policy.Name == source.SecurityPolicy);

    private static byte[] ReadChain(string file) =>
        [.. CertificateFiles.ReadCertificates(file).SelectMany(certificate => certificate.RawData)];

    private static UserCredentials UserOf(SourceSettings source) => source switch
    {
        { UserName: { } name, PasswordFile: { } file } => UserCredentials.Of(name, ReadPassword(file)),
        { UserName: { } name } => UserCredentials.Of(name, source.Password?.Reveal() ?? ""),
        { UserCertificateFile: { } certificate, UserKeyFile: { } key } => UserCredentials.Of(Identity.Load(certificate, key)),
        _ => UserCredentials.Anonymous,
    };
}
