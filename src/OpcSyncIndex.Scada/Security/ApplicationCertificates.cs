using System.Net;
using System.Net.NetworkInformation;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Security;

/// <summary>
/// Who we are and whom we trust, as client and as server alike. Nothing is written until a certificate is needed.
/// </summary>
public sealed class ApplicationCertificates
{
    public const string ApplicationName = "OpcSyncIndex";
    public const string ProductUri = "urn:opcsyncindex";

    private readonly string _configOption;
    private readonly string[] _configuredHosts;
    private readonly TimeProvider _time;

    /// <param name="keySize">Of a certificate that has to be made.</param>
    public ApplicationCertificates(ServiceSettings settings, TimeProvider time, ILogger logger, int keySize = 2048)
    {
        var directory = settings.CertificateDirectory;
        var endpoint = EndpointUrl.Parse(settings.Server.Endpoint);
        var machine = MachineName();
        _time = time;
        _configOption = ConfigOptionFor(settings);
        _configuredHosts = endpoint.IsWildcard
            ? [.. settings.Server.HostNames]
            : [endpoint.Host, .. settings.Server.HostNames];
        var addresses = endpoint.IsWildcard ? MachineAddresses() : [];
        string[] hosts = [.. _configuredHosts, machine, "localhost", "127.0.0.1", .. addresses];
        Hosts = [.. hosts.Distinct(StringComparer.OrdinalIgnoreCase)];

        // Peers know us by the URI, so it outlives a renamed machine.
        var existing = new OwnCertificate(directory, new(ApplicationName, ProductUri, []), time, logger).Find();
        var port = endpoint.Port == EndpointUrl.DefaultPort ? "" : $":{endpoint.Port}";
        ApplicationUri = settings.Server.ApplicationUri
            ?? (existing?.Certificate.ApplicationUris is [var kept, ..] ? kept : null)
            ?? $"urn:{Uri.EscapeDataString(machine)}:opcsyncindex{port}";
        Own = new(directory, new(ApplicationName, ApplicationUri, Hosts, keySize), time, logger);
        Store = new(directory, logger);
        Validator = new(Store, thumbprint => Command($"certs trust {thumbprint}"), time, logger);
    }

    public string ApplicationUri { get; }

    /// <summary>Every name and address that clients may dial, the configured ones first.</summary>
    public IReadOnlyList<string> Hosts { get; }

    public OwnCertificate Own { get; }

    public TrustStore Store { get; }

    public CertificateValidator Validator { get; }

    /// <summary>A path as a shell needs it.</summary>
    public static string Quoted(string path)
    {
        var isPlain = path.All(letter => char.IsLetterOrDigit(letter) || @"/\:._-".Contains(letter));
        return isPlain ? path : $"\"{path}\"";
    }

    /// <summary>The command line that does <paramref name="words"/> for this configuration.</summary>
    public string Command(string words) => $"opcsyncindex {words}{_configOption}";

    /// <summary>
    /// Makes the folders and our certificate if need be, and says what is wrong with them, now or within 30 days.
    /// </summary>
    /// <exception cref="InvalidDataException">There is a certificate, but not its key.</exception>
    public IReadOnlyList<string> Findings()
    {
        Store.CreateFolders();
        var certificate = Own.Current.Certificate;
        var findings = new List<string>();
        if (!certificate.ApplicationUris.Contains(ApplicationUri))
        {
            var uris = string.Join(", ", certificate.ApplicationUris.DefaultIfEmpty("no URI"));
            findings.Add($"Our ApplicationUri is {ApplicationUri}, but our certificate is for {uris}.");
        }

        var missing = _configuredHosts.Except(certificate.Hosts, StringComparer.OrdinalIgnoreCase).ToArray();
        if (missing.Length > 0)
        {
            var named = string.Join(", ", certificate.Hosts.DefaultIfEmpty("no host"));
            findings.Add($"Clients dial {string.Join(", ", missing)}, but our certificate names {named}.");
        }

        if (ExpiryOf(certificate) is { } expiry)
            findings.Add($"Our certificate {expiry}.");
        var renewal = $"For a new certificate, which peers must then trust, run: {Command("certs renew")}";
        var unreadable = Store.UnreadableRevocationLists()
            .Select(failure => $"A revocation list cannot be read, so what it revokes may still get in. {failure}");
        return [.. unreadable, .. findings.Select(finding => $"{finding} {renewal}")];
    }

    /// <summary>Such as "expires on 2031-01-15"; null if that is more than 30 days away.</summary>
    public string? ExpiryOf(X509Certificate2 certificate)
    {
        var end = certificate.NotAfter.ToUniversalTime();
        var now = _time.GetUtcNow().UtcDateTime;
        if (end - now > OwnCertificate.WarnBefore)
            return null;
        var verb = end < now ? "expired" : "expires";
        return FormattableString.Invariant($"{verb} on {end:yyyy-MM-dd}");
    }

    private static string ConfigOptionFor(ServiceSettings settings)
    {
        if (settings.FilePath is { } file)
            return $" --config {Quoted(file)}";
        var directory = settings.CertificateDirectory;
        var isUsual = Path.GetFullPath(directory) == Path.GetFullPath(new ServiceSettings().CertificateDirectory);
        return isUsual ? "" : $" --certs {Quoted(directory)}";
    }

    private static string MachineName()
    {
        var name = Dns.GetHostName();
        return Uri.CheckHostName(name) == UriHostNameType.Dns ? name : "localhost";
    }

    private static IEnumerable<string> MachineAddresses()
    {
        try
        {
            return [.. NetworkInterface.GetAllNetworkInterfaces()
                .SelectMany(adapter => adapter.GetIPProperties().UnicastAddresses)
                .Where(entry => entry.Address is { IsIPv6LinkLocal: false })
                .Select(entry => entry.Address.ToString())];
        }
        catch (NetworkInformationException)
        {
            // A sandboxed service may not list its interfaces; Server.HostNames then names them.
            return [];
        }
    }
}
