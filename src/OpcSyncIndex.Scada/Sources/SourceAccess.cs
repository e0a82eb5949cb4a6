using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Security;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>How a source is connected to, for the service and the commissioning commands alike.</summary>
public static class SourceAccess
{
    public static ClientOptions OptionsFor(SourceSettings source, ApplicationCertificates certificates, TimeProvider time) => new()
    {
        ApplicationName = ApplicationCertificates.ApplicationName,
        ApplicationUri = certificates.ApplicationUri,
        ProductUri = ApplicationCertificates.ProductUri,
        Mode = Enum.Parse<MessageSecurityMode>(source.Security.ToString()),
        Policy = SecurityPolicy.Secure.FirstOrDefault(policy => policy.Name == source.SecurityPolicy),
        Certificate = () => certificates.Own.Current,
        Validator = certificates.Validator,
        User = () => UserOf(source),
        AllowPlainTextPassword = source.AllowPlainTextPassword,
        Timeout = TimeSpan.FromSeconds(source.TimeoutSeconds),
        Time = time,
    };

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

    private static UserCredentials UserOf(SourceSettings source) => source switch
    {
        { UserName: { } name, PasswordFile: { } file } => UserCredentials.Of(name, ReadPassword(file)),
        { UserName: { } name } => UserCredentials.Of(name, source.Password?.Reveal() ?? ""),
        { UserCertificateFile: { } certificate, UserKeyFile: { } key } => UserCredentials.Of(Identity.Load(certificate, key)),
        _ => UserCredentials.Anonymous,
    };
}
