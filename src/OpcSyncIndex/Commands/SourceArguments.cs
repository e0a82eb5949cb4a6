using System.CommandLine;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada.Commissioning;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Scada.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

/// <summary>
/// A server, how to sign in to it, and which of its tags are meant: what <c>browse</c> and <c>init</c> share.
/// </summary>
internal sealed class SourceArguments(Terminal terminal)
{
    private static readonly string PolicyNames = string.Join(", ", SourceAccess.Policies);

    private readonly Argument<string> _url = new("URL") { Description = "The server, as in opc.tcp://ems:4840." };
    private readonly Option<string[]> _names = Pairs(
        "--name", "TEXT", "Only tags whose path or NodeId holds this; * and ? are wildcards. May be repeated.");

    private readonly Option<string[]> _units = Pairs(
        "--unit", "UNIT", "Only tags with this unit, such as MW. May be repeated.");

    private readonly Option<string> _root = Text("--root", "NODE", "Look below this node only.");
    private readonly Option<SourceSecurity?> _security = Choice<SourceSecurity>(
        "--security", "SignAndEncrypt by default.");

    private readonly Option<string> _policy = Text(
        "--policy", "POLICY", $"Use only this policy: {PolicyNames}. The last two are for old servers.");

    private readonly Option<string> _serverCertificate = Text(
        "--server-certificate", "FILE", "The certificate of a server that refuses discovery without security.");

    private readonly Option<string> _reverseConnect = Text(
        "--reverse-connect", "URL", "Listen here, as in opc.tcp://0.0.0.0:4843, for the server to dial us.");

    private readonly Option<string> _field = Text(
        "--field", "PATH", "Take this part of each tag that is a structure or an array, as in mag.f or [2].");

    private readonly Option<NumberAsText?> _numberAsText = Choice<NumberAsText>(
        "--number-as-text", "Take tags whose number is text, with this decimal mark.");

    private readonly Option<string> _user = Text(
        "--user",
        "NAME",
        $"Sign in as this user. The password comes from --password-file or {NewConfiguration.PasswordVariable}, "
        + "or is asked for.");

    private readonly Option<string> _passwordFile = Text(
        "--password-file", "FILE", "A file whose first line is the password.");

    private readonly Option<string> _userCertificate = Text(
        "--user-certificate", "FILE", "Sign in with this X.509 certificate.");

    private readonly Option<string> _userKey = Text("--user-key", "FILE", "Its private key, in PEM.");

    public void AddTo(Command command)
    {
        command.Arguments.Add(_url);
        Option[] options =
        [
            _names, _units, _root, _field, _numberAsText, _security, _policy, _serverCertificate, _reverseConnect,
            _user, _passwordFile, _userCertificate, _userKey,
        ];
        foreach (var option in options)
            command.Options.Add(option);
    }

    public TagFilter FilterOf(ParseResult parsed) => new(parsed.GetValue(_names) ?? [], parsed.GetValue(_units) ?? []);

    public NumberPlace PlaceOf(ParseResult parsed)
    {
        var field = parsed.GetValue(_field);
        if (field is not null && !FieldPath.TryParse(field, out _))
            throw new CommandException($"--field takes a path such as mag.f or [2], not '{field}'.");
        return new NumberPlace(field, parsed.GetValue(_numberAsText) ?? NumberAsText.No);
    }

    public static string WaitingFor(SourceSettings source) =>
        $"Waiting on {source.ReverseConnect} for the server to dial in, for up to "
        + $"{ReverseConnections.RedialWait.TotalSeconds} s.";

    /// <summary>The source as a configuration would hold it.</summary>
    /// <param name="known">Sources already configured. One with this address lends its security and user.</param>
    public SourceSettings SourceOf(ParseResult parsed, IEnumerable<SourceSettings> known)
    {
        if (!EndpointUrl.TryParse(parsed.GetRequiredValue(_url), out var url))
            throw new CommandException("URL must be an address such as opc.tcp://ems:4840, without a user.");
        var user = parsed.GetValue(_user);
        var passwordFile = ExistingFile(parsed, _passwordFile);
        var certificate = ExistingFile(parsed, _userCertificate);
        var key = ExistingFile(parsed, _userKey);
        var lacksUser = passwordFile is not null && user is null;
        var hasHalfOfPair = (certificate is null) != (key is null);
        var hasBothWays = user is not null && certificate is not null;
        if (lacksUser || hasHalfOfPair || hasBothWays)
        {
            throw new CommandException(
                "Sign in either with --user and its password, or with --user-certificate and --user-key.");
        }

        var source = known.FirstOrDefault(source => source.Endpoints.Select(EndpointUrl.Parse).Contains(url))
            ?? new SourceSettings { Name = "scada", TimeoutSeconds = 15 };
        if (user is not null || certificate is not null)
        {
            source = source with
            {
                UserName = user,
                Password = null,
                PasswordFile = passwordFile,
                UserCertificateFile = certificate,
                UserKeyFile = key,
            };
        }

        return WithConnection(source with { Endpoints = [url.ToString()] }, parsed);
    }

    /// <summary>
    /// The tags that pass the filter. Where a place is asked for, those with a number there, and that number.
    /// </summary>
    public async Task<IReadOnlyList<FoundTag>> FindAsync(
        ClientSession session, ParseResult parsed, CancellationToken cancellation)
    {
        var place = PlaceOf(parsed);
        var root = parsed.GetValue(_root) is { } text ? NodeOf("--root", text) : default(ExpandedNodeId?);
        var filter = FilterOf(parsed);
        var tags = await TagCatalog.FindAsync(session, root, filter, cancellation);
        if (place == default)
            return tags;

        // A tag that is Bad just now may have no value to look into. One that was asked for is kept, not lost unseen.
        return
        [
            .. from tag in tags
               let number = tag.Value.Value.IsNull && !filter.IsEmpty ? default(Variant) : place.Find(tag.Value.Value)
               where number is not null
               select tag with { Place = place, Value = tag.Value with { Value = number.Value } },
        ];
    }

    public static ExpandedNodeId NodeOf(string option, string text)
    {
        if (ExpandedNodeId.TryParse(text, out var node))
            return node;
        throw new CommandException(
            $"{option} takes a NodeId such as \"nsu=urn:ems;s=Bus4.MW\", in quotation marks; not '{text}'.");
    }

    /// <summary>Does <paramref name="work"/> in a session. A failure ends the command with its remedy.</summary>
    public async Task<T> InSessionAsync<T>(
        SourceSettings source,
        ApplicationCertificates certificates,
        Func<ClientSession, Task<T>> work,
        CancellationToken cancellation)
    {
        if (source is { UserName: not null, Password: null, PasswordFile: null })
        {
            var password = Environment.GetEnvironmentVariable(NewConfiguration.PasswordVariable)
                ?? Passwords.Read(terminal, null, confirm: false);
            source = source with { Password = new(password) };
        }

        var url = EndpointUrl.Parse(source.Endpoints[0]);
        if (SourceAccess.WarningOf(source) is { } warning)
            await terminal.Error.WriteLineAsync($"warning: {warning}");
        using var reverse = SourceAccess.ReverseConnectionsFor(
            source, [url], ReverseConnections.RedialWait, TimeProvider.System);
        if (reverse is not null)
            await terminal.Error.WriteLineAsync(WaitingFor(source));
        try
        {
            var options = SourceAccess.OptionsFor(source, certificates, TimeProvider.System) with { Reverse = reverse };
            await using var session = await ClientSession.ConnectAsync(url, options, cancellation);
            return await work(session);
        }
        catch (UaException error)
        {
            throw new CommandException(Remedies.ForConnection(error, url, certificates), ExitStatus.Failed);
        }
    }

    private SourceSettings WithConnection(SourceSettings source, ParseResult parsed)
    {
        var listening = parsed.GetValue(_reverseConnect);
        if (listening is not null && !EndpointUrl.TryParse(listening, out _))
        {
            throw new CommandException(
                "--reverse-connect takes an address of this host, such as opc.tcp://0.0.0.0:4843.");
        }

        source = source with
        {
            Security = parsed.GetValue(_security) ?? source.Security,
            ReverseConnect = listening ?? source.ReverseConnect,
        };

        var policy = PolicyOf(parsed);
        var certificate = ExistingFile(parsed, _serverCertificate);
        if (source.Security != SourceSecurity.None)
        {
            return source with
            {
                SecurityPolicy = policy ?? source.SecurityPolicy,
                ServerCertificateFile = certificate ?? source.ServerCertificateFile,
            };
        }

        if (policy is not null || certificate is not null)
            throw new CommandException("--policy and --server-certificate do not go with --security none.");
        return source with { SecurityPolicy = null, ServerCertificateFile = null };
    }

    private string? PolicyOf(ParseResult parsed)
    {
        if (parsed.GetValue(_policy) is not { } name)
            return null;
        return SourceAccess.Policies.Select(policy => policy.Name)
            .FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new CommandException($"--policy takes one of {PolicyNames}, not '{name}'.");
    }

    private static string? ExistingFile(ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } file)
            return null;
        if (!File.Exists(file))
            throw new CommandException($"{option.Name}: there is no file '{file}'.");
        return Path.GetFullPath(file);
    }
}
