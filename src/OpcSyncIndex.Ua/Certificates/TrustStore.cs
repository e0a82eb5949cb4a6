using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

public enum TrustFolder
{
    Trusted,
    Issuers,
    Rejected,
}

public sealed record StoredCertificate(TrustFolder Folder, string File, X509Certificate2 Certificate);

/// <summary>
/// The folders that say whom we trust (Part 12, F.1). They are the only truth, so moving a file takes effect at once.
/// </summary>
public sealed class TrustStore
{
    public const int MaxRejected = 100;
    private const int MostWaiverLines = 100;

    private readonly Dictionary<TrustFolder, WatchedFolder<X509Certificate2[]>> _folders;
    private readonly WatchedFolder<RevocationList[]>[] _revocations;
    private readonly Lock _rejecting = new();

    public TrustStore(string directory, ILogger logger)
    {
        Directory = directory;
        _folders = Enum.GetValues<TrustFolder>().ToDictionary(folder => folder, CertificatesIn);
        _revocations = [RevocationsIn(TrustFolder.Trusted), RevocationsIn(TrustFolder.Issuers)];
        Inherited = new(Path.Combine(PathOf(TrustFolder.Trusted, "waivers"), "inherited.txt"), TrustedIfInUse, logger);

        WatchedFolder<X509Certificate2[]> CertificatesIn(TrustFolder folder) =>
            new(PathOf(folder, "certs"), CertificateFiles.ReadCertificates, logger);

        // A damaged update must not let the revoked back in.
        WatchedFolder<RevocationList[]> RevocationsIn(TrustFolder folder) =>
            new(PathOf(folder, "crl"), RevocationList.Read, logger, keepsLastGood: true);
    }

    /// <summary>The checks that an administrator may waive for one peer.</summary>
    public static IReadOnlyList<CertificateCheck> Waivable { get; } =
    [
        CertificateCheck.Chain, CertificateCheck.Dates, CertificateCheck.HostName, CertificateCheck.KeyLength,
        CertificateCheck.Strength, CertificateCheck.Uri, CertificateCheck.Usage,
    ];

    public string Directory { get; }

    internal IEnumerable<RevocationList> RevocationLists =>
        _revocations.SelectMany(folder => folder.Read()).SelectMany(file => file.Content);

    internal InheritedTrust Inherited { get; }

    /// <summary>Why each file among the revocation lists that cannot be used cannot.</summary>
    public IReadOnlyList<string> UnreadableRevocationLists() =>
        [.. _revocations.SelectMany(folder => folder.Failures()), .. UnverifiedRevocationLists(PossibleIssuers())];

    /// <summary>Those that name one of these issuers, but were signed by none. Two may share a name.</summary>
    internal IEnumerable<string> UnverifiedRevocationLists(IEnumerable<X509Certificate2> issuers) =>
        from file in _revocations.SelectMany(folder => folder.Read())
        from list in file.Content
        let named = issuers.Where(list.Names).ToList()
        where named.Count > 0 && !named.Exists(list.IsFrom)
        select $"The signature of {file.File} is not that of '{named[0].CommonName}', or is of a kind that we cannot "
            + "verify. Get the list again from that CA.";

    public void CreateFolders()
    {
        Inherited.Record();
        foreach (var folder in _folders.Values)
            System.IO.Directory.CreateDirectory(folder.Path);
        foreach (var folder in _revocations)
            System.IO.Directory.CreateDirectory(folder.Path);
    }

    /// <summary>A file with a chain puts its first certificate in the folder; the others count as issuers.</summary>
    public IReadOnlyList<StoredCertificate> List(TrustFolder folder)
    {
        var mostInFile = folder == TrustFolder.Issuers ? int.MaxValue : 1;
        return
        [
            .. from file in _folders[folder].Read()
               from certificate in file.Content.Take(mostInFile)
               select new StoredCertificate(folder, file.File, certificate),
        ];
    }

    /// <summary>
    /// Files a certificate, with any issuers after it, in one folder and takes it out of the others. Returns the file.
    /// </summary>
    public string Move(IReadOnlyList<X509Certificate2> chain, TrustFolder folder)
    {
        Inherited.Record();
        var file = Save(chain, folder);
        var elsewhere = _folders.Keys.Where(other => other != folder).SelectMany(List);
        foreach (var other in elsewhere.Where(other => other.Certificate.SameAs(chain[0])))
            File.Delete(other.File);
        if (folder == TrustFolder.Rejected)
            Waive(chain[0], []);
        return file;
    }

    /// <summary>Sets the checks that are waived for one certificate.</summary>
    public void Waive(X509Certificate2 certificate, IReadOnlyCollection<CertificateCheck> checks)
    {
        var file = WaiverFile(certificate);
        if (checks.Count > 0)
        {
            System.IO.Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            File.WriteAllLines(file, checks.Select(check => check.ToString()));
        }
        else if (File.Exists(file))
        {
            File.Delete(file);
        }
    }

    public IReadOnlyList<CertificateCheck> WaiversOf(X509Certificate2 certificate)
    {
        var file = WaiverFile(certificate);
        if (!File.Exists(file))
            return [];
        var lines = File.ReadLines(file).Take(MostWaiverLines).Select(line => line.Trim()).ToArray();
        return [.. Waivable.Where(check => lines.Contains(check.ToString(), StringComparer.OrdinalIgnoreCase))];
    }

    internal IEnumerable<X509Certificate2> PossibleIssuers() => _folders[TrustFolder.Trusted].Read()
        .Concat(_folders[TrustFolder.Issuers].Read())
        .SelectMany(file => file.Content);

    /// <summary>
    /// Keeps an unknown peer for an administrator to look at. The oldest make room, so strangers cannot fill the disk.
    /// </summary>
    internal void KeepRejected(IReadOnlyList<X509Certificate2> chain)
    {
        lock (_rejecting)
        {
            Save(chain, TrustFolder.Rejected);
            var kept = new DirectoryInfo(_folders[TrustFolder.Rejected].Path).GetFiles("*.der");
            foreach (var old in kept.OrderByDescending(file => file.LastWriteTimeUtc).Skip(MaxRejected))
                old.Delete();
        }
    }

    /// <summary>A directory has been in use if it holds a certificate of our own.</summary>
    private IEnumerable<string> TrustedIfInUse()
    {
        var own = new DirectoryInfo(Path.Combine(Directory, "own", "certs"));
        var isInUse = own.Exists && own.EnumerateFiles().Any(file => !file.Name.StartsWith('.'));
        return isInUse ? List(TrustFolder.Trusted).Select(stored => stored.Certificate.Thumbprint) : [];
    }

    private string Save(IReadOnlyList<X509Certificate2> chain, TrustFolder folder)
    {
        var name = string.Concat(chain[0].CommonName.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
        var directory = System.IO.Directory.CreateDirectory(_folders[folder].Path);
        var file = Path.Combine(directory.FullName, $"{name}-{chain[0].Thumbprint}.der");
        if (!File.Exists(file))
        {
            File.WriteAllBytes(file + ".tmp", [.. chain.SelectMany(certificate => certificate.RawData)]);
            File.Move(file + ".tmp", file, overwrite: true);
        }

        return file;
    }

    private string WaiverFile(X509Certificate2 certificate) =>
        Path.Combine(PathOf(TrustFolder.Trusted, "waivers"), certificate.Thumbprint + ".txt");

    private string PathOf(TrustFolder folder, string kind) =>
        Path.Combine(Directory, folder.ToString().ToLowerInvariant(), kind);
}
