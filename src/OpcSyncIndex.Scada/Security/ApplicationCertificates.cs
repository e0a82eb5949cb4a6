using System.Net;
using System.Net.NetworkInformation;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Security;

/// <summary>Who we are and whom we trust, as client and as server alike. Nothing is written until a certificate is needed.</summary>
public sealed class ApplicationCertificates
{
    public const string ApplicationName = "OpcSyncIndex", ProductUri = "urn:opcsyncindex";

    private readonly string _configOption;
    private readonly string[] _configuredHosts;
    private readonly TimeProvider _time;

    /// <param name="keySize">Of a certificate that has to be made.</param>
    public ApplicationCertificates(ServiceSettings settings, TimeProvider time, ILogger logger, int keySize = 2048)
    {
        var (directory, endpoint) = (settings.CertificateDirectory, EndpointUrl.Parse(settings.Server.Endpoint));
        var machine = Dns.GetHostName() is var name && Uri.CheckHostName(name) == UriHostNameType.Dns ? name : "localhost";
        _time = time;
        _configOption = settings.FilePath is { } file ? $" --config {Quoted(file)}"
            : Path.GetFullPath(directory) == Path.GetFullPath(new ServiceSettings().CertificateDirectory) ? "" : $" --certs {Quoted(directory)}";
        _configuredHosts = endpoint.IsWildcard ? [.. settings.Server.HostNames] : [endpoint.Host, .. settings.Server.HostNames];
        Hosts = [.. _configuredHosts.Concat([machine, "localhost", "127.0.0.1"]).Concat(endpoint.IsWildcard ? MachineAddresses() : []).Distinct(StringComparer.OrdinalIgnoreCase)];

        // Peers know us by the URI, so it outlives a renamed machine.
        var existing = new OwnCertificate(directory, new(ApplicationName, ProductUri, []), time, logger).Find()?.Certificate;
        ApplicationUri = settings.Server.ApplicationUri
            ?? (existing?.ApplicationUris is [var kept, ..] ? kept : null)
            ?? $"urn:{Uri.EscapeDataString(machine)}:opcsyncindex{(endpoint.Port == EndpointUrl.DefaultPort ? "" : $":{endpoint.Port}")}";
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
    public static string Quoted(string path) => path.All(letter => char.IsLetterOrDigit(letter) || @"/\:._-".Contains(letter)) ? path : $"\"{path}\"";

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
            findings.Add($"Our ApplicationUri is {ApplicationUri}, but our certificate is for {string.Join(", ", certificate.ApplicationUris.DefaultIfEmpty("no URI"))}.");
        if (_configuredHosts.Except(certificate.Hosts, StringComparer.OrdinalIgnoreCase).ToArray() is { Length: > 0 } missing)
            findings.Add($"Clients dial {string.Join(", ", missing)}, but our certificate names {string.Join(", ", certificate.Hosts.DefaultIfEmpty("no host"))}.");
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
        var (end, now) = (certificate.NotAfter.ToUniversalTime(), _time.GetUtcNow().UtcDateTime);
        return end - now > OwnCertificate.WarnBefore ? null : FormattableString.Invariant($"{(end < now ? "expired" : "expires")} on {end:yyyy-MM-dd}");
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
