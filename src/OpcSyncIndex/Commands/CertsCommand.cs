using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Certificates;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal sealed class CertsCommand(Terminal terminal)
{
    private const int ShortestThumbprint = 8;

    private readonly SiteOptions _site = new(terminal);
    private readonly Argument<string> _which = new("CERTIFICATE")
    {
        Description = $"A thumbprint from `certs list` (its first {ShortestThumbprint} digits will do), or a file.",
    };

    public static Command Create(Terminal terminal) => new CertsCommand(terminal).Build();

    private static string[] Row(string folder, X509Certificate2 certificate, string remark) =>
    [
        folder,
        certificate.Thumbprint,
        FormattableString.Invariant($"{certificate.NotAfter.ToUniversalTime():yyyy-MM-dd}"),
        certificate.CommonName,
        PeerText.Printable(string.Join(", ", certificate.ApplicationUris)),
        remark,
    ];

    /// <summary>The certificate that a user means, with the issuers that came with it.</summary>
    private static X509Certificate2[] Find(string which, ApplicationCertificates certificates)
    {
        if (File.Exists(which))
            return ReadFile(which);
        var digits = string.Concat(which.Where(letter => letter is not (':' or ' ' or '\u200E')));
        var found = Enum.GetValues<TrustFolder>().SelectMany(certificates.Store.List)
            .Where(stored => digits.Length >= ShortestThumbprint
                && stored.Certificate.Thumbprint.StartsWith(digits, StringComparison.OrdinalIgnoreCase))
            .DistinctBy(stored => stored.Certificate.Thumbprint)
            .ToArray();
        if (found is [var one])
            return [.. ReadFile(one.File).SkipWhile(certificate => !certificate.SameAs(one.Certificate))];

        var fault = found.Length == 0 ? "neither a file nor the thumbprint of a" : "the start of more than one";
        throw new CommandException(
            $"'{which}' is {fault} certificate in {certificates.Store.Directory}. "
            + $"See: {certificates.Command("certs list")}");
    }

    private static string RemarkOn(X509Certificate2 certificate, ApplicationCertificates certificates)
    {
        var remarks = certificates.Store.WaiversOf(certificate).Select(check => $"{check} waived");
        if (certificates.ExpiryOf(certificate) is { } expiry)
            remarks = remarks.Prepend(expiry);
        return string.Join(", ", remarks);
    }

    private static CertificateCheck WaivableCheck(string word)
    {
        foreach (var check in TrustStore.Waivable)
        {
            if (check.ToString().Equals(word, StringComparison.OrdinalIgnoreCase))
                return check;
        }

        throw new CommandException($"--waive takes one of {string.Join(", ", TrustStore.Waivable)}, not '{word}'.");
    }

    internal static X509Certificate2[] ReadFile(string file)
    {
        try
        {
            if (!File.Exists(file))
                throw new CommandException($"There is no file '{file}'.");
            return CertificateFiles.ReadCertificates(file);
        }
        catch (InvalidDataException error)
        {
            throw new CommandException(error.Message);
        }
    }

    private Command Build()
    {
        var waivable = string.Join(", ", TrustStore.Waivable);
        var waive = Pairs("--waive", "CHECK", $"Let this certificate fail one check: {waivable}. May be repeated.");
        var keySize = Text("--key-size", "BITS", "2048 (the default), 3072 or 4096.");
        var output = Text("--out", "FILE", "Where to write it. Standard output by default.");
        return new("certs", "Manage our certificate and whom we trust. A running service needs no restart.")
        {
            _site.Config,
            _site.Certs,
            With(new("list", "List our certificate and the trusted, issuer and rejected ones."), List),
            With(
                new("trust", "Trust a peer, or every peer of a CA.") { _which, waive },
                parsed => Trust(parsed, parsed.GetValue(waive) ?? [])),
            With(new("reject", "Stop trusting a certificate.") { _which }, Reject),
            With(
                new("renew", "Make a new key and self-signed certificate.") { keySize },
                parsed => Renew(parsed, parsed.GetValue(keySize) ?? "2048")),
            With(
                new("request", "Write a signing request for a CA.") { output },
                parsed => Request(parsed, parsed.GetValue(output))),
        };

        static Command With(Command command, Action<ParseResult> action)
        {
            command.SetAction(action);
            return command;
        }
    }

    private ApplicationCertificates Open(ParseResult parsed) => _site.CertificatesOf(_site.LoadOrDefault(parsed));

    private void List(ParseResult parsed)
    {
        var certificates = Open(parsed);
        var findings = certificates.Findings();
        var peers = Enum.GetValues<TrustFolder>().SelectMany(certificates.Store.List).Select(stored => Row(
            stored.Folder.ToString().ToLowerInvariant(),
            stored.Certificate,
            RemarkOn(stored.Certificate, certificates)));
        var own = Row("own", certificates.Own.Current.Certificate, certificates.Own.File ?? "");
        string[] header = ["Folder", "Thumbprint", "Expires", "Name", "Application URI", "Remark"];
        TextTable.Write(terminal.Out, header, peers.Prepend(own));
        foreach (var finding in findings)
            terminal.Error.WriteLine($"warning: {finding}");
    }

    private void Trust(ParseResult parsed, string[] waived)
    {
        var checks = Array.ConvertAll(waived, WaivableCheck);
        var certificates = Open(parsed);
        var chain = Find(parsed.GetRequiredValue(_which), certificates);
        certificates.Store.Move(chain, TrustFolder.Trusted);
        var waivers = certificates.Store.WaiversOf(chain[0]).Union(checks).ToArray();
        certificates.Store.Waive(chain[0], waivers);
        var waiving = waivers.Length > 0 ? $", waiving {string.Join(", ", waivers)}" : "";
        terminal.Out.WriteLine($"Trusted '{chain[0].CommonName}' ({chain[0].Thumbprint}){waiving}.");
    }

    private void Reject(ParseResult parsed)
    {
        var certificates = Open(parsed);
        var chain = Find(parsed.GetRequiredValue(_which), certificates);
        certificates.Store.Move(chain, TrustFolder.Rejected);
        terminal.Out.WriteLine($"Rejected '{chain[0].CommonName}' ({chain[0].Thumbprint}).");
        if (!chain[0].IsSelfIssued)
        {
            terminal.Error.WriteLine(
                "warning: A CA issued it. While that CA is trusted, only its revocation list shuts this "
                + "certificate out.");
        }
    }

    private void Renew(ParseResult parsed, string keySize)
    {
        if (keySize is not ("2048" or "3072" or "4096"))
            throw new CommandException($"--key-size takes 2048, 3072 or 4096, not '{keySize}'.");
        var settings = _site.LoadOrDefault(parsed);
        var bits = Numbers.ParseWhole("--key-size", keySize);
        var own = new ApplicationCertificates(settings, TimeProvider.System, _site.Logger, bits).Own;
        var renewed = own.Renew().Certificate;
        terminal.Out.WriteLine(
            $"Our certificate is now {renewed.Thumbprint}, in {own.File}. Every peer must trust it anew.");
    }

    private void Request(ParseResult parsed, string? file)
    {
        var settings = _site.LoadOrDefault(parsed);
        var own = _site.CertificatesOf(settings).Own;
        if (string.IsNullOrEmpty(file))
            terminal.Out.WriteLine(own.SigningRequest());
        else
            OutputFile.Write(file, settings, Write);
        terminal.Error.WriteLine(
            $"Put the certificate that the CA issues in {Path.GetDirectoryName(own.File)}. "
            + "It then takes the place of the self-signed one.");

        bool Write(Stream stream)
        {
            stream.Write(Encoding.ASCII.GetBytes(own.SigningRequest() + "\n"));
            return true;
        }
    }
}
