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

/// <summary>A server, how to sign in to it, and which of its tags are meant: what <c>browse</c> and <c>init</c> share.</summary>
internal sealed class SourceArguments(Terminal terminal)
{
    private readonly Argument<string> _url = new("URL") { Description = "The server, as in opc.tcp://ems:4840." };
    private readonly Option<string[]> _names = Pairs("--name", "TEXT", "Only tags whose path or NodeId holds this; * and ? are wildcards. May be repeated.");
    private readonly Option<string[]> _units = Pairs("--unit", "UNIT", "Only tags with this unit, such as MW. May be repeated.");
    private readonly Option<string> _root = Text("--root", "NODE", "Look below this node only.");
    private readonly Option<SourceSecurity?> _security = Choice<SourceSecurity>("--security", "SignAndEncrypt by default.");
    private readonly Option<string> _user = Text("--user", "NAME", $"Sign in as this user. The password comes from --password-file or {NewConfiguration.PasswordVariable}, or is asked for.");
    private readonly Option<string> _passwordFile = Text("--password-file", "FILE", "A file whose first line is the password.");
    private readonly Option<string> _userCertificate = Text("--user-certificate", "FILE", "Sign in with this X.509 certificate.");
    private readonly Option<string> _userKey = Text("--user-key", "FILE", "Its private key, in PEM.");

    public void AddTo(Command command)
    {
        command.Arguments.Add(_url);
        foreach (var option in (Option[])[_names, _units, _root, _security, _user, _passwordFile, _userCertificate, _userKey])
            command.Options.Add(option);
    }

    public TagFilter FilterOf(ParseResult parsed) => new(parsed.GetValue(_names) ?? [], parsed.GetValue(_units) ?? []);

    /// <summary>The source as a configuration would hold it.</summary>
    /// <param name="known">Sources that are configured already. One with this address lends its security and user.</param>
    public SourceSettings SourceOf(ParseResult parsed, IEnumerable<SourceSettings> known)
    {
        if (!EndpointUrl.TryParse(parsed.GetRequiredValue(_url), out var url))
            throw new CommandException("URL must be an address such as opc.tcp://ems:4840, without a user.");
        var (user, file, certificate, key) = (parsed.GetValue(_user), ExistingFile(parsed, _passwordFile), ExistingFile(parsed, _userCertificate), ExistingFile(parsed, _userKey));
        if ((file is not null && user is null) || (certificate is null) != (key is null) || (user is not null && certificate is not null))
            throw new CommandException("Sign in either with --user and its password, or with --user-certificate and --user-key.");

        var source = known.FirstOrDefault(source => source.Endpoints.Select(EndpointUrl.Parse).Contains(url)) ?? new() { Name = "scada", TimeoutSeconds = 15 };
        if ((user ?? certificate) is not null)
            source = source with { UserName = user, Password = null, PasswordFile = file, UserCertificateFile = certificate, UserKeyFile = key };
        return source with { Endpoints = [url.ToString()], Security = parsed.GetValue(_security) ?? source.Security };
    }

    public Task<IReadOnlyList<FoundTag>> FindAsync(ClientSession session, ParseResult parsed, CancellationToken cancellation) =>
        TagCatalog.FindAsync(session, parsed.GetValue(_root) is { } root ? NodeOf("--root", root) : default(ExpandedNodeId?), FilterOf(parsed), cancellation);

    public static ExpandedNodeId NodeOf(string option, string text) =>
        ExpandedNodeId.TryParse(text, out var node) ? node : throw new CommandException($"{option} takes a NodeId such as \"nsu=urn:ems;s=Bus4.MW\", in quotation marks; not '{text}'.");

    /// <summary>Does <paramref name="work"/> in a session. A failure ends the command with its remedy.</summary>
    public async Task<T> InSessionAsync<T>(SourceSettings source, ApplicationCertificates certificates, Func<ClientSession, Task<T>> work, CancellationToken cancellation)
    {
        if (source is { UserName: not null, Password: null, PasswordFile: null })
            source = source with { Password = new(Environment.GetEnvironmentVariable(NewConfiguration.PasswordVariable) ?? Passwords.Read(terminal, null, confirm: false)) };
        var url = EndpointUrl.Parse(source.Endpoints[0]);
        try
        {
            await using var session = await ClientSession.ConnectAsync(url, SourceAccess.OptionsFor(source, certificates, TimeProvider.System), cancellation);
            return await work(session);
        }
        catch (UaException error)
        {
            throw new CommandException(Remedies.ForConnection(error, url, certificates), ExitStatus.Failed);
        }
    }

    private static string? ExistingFile(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } file ? null
        : File.Exists(file) ? Path.GetFullPath(file) : throw new CommandException($"{option.Name}: there is no file '{file}'.");
}
