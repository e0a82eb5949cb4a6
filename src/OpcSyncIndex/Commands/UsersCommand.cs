using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Ua.Certificates;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal sealed class UsersCommand(Terminal terminal)
{
    private readonly SiteOptions _site = new(terminal);
    private readonly Argument<string> _name = new("NAME");
    private readonly Option<Role?> _role = Choice<Role>(
        "--role",
        "A Viewer (the default) reads. An Operator also acknowledges, shelves and recalibrates. None may not sign in.");

    private readonly Option<string> _passwordFile = Text(
        "--password-file",
        "FILE",
        "A file whose first line is the password. Without it, the password is asked for, or read from standard input.");

    private readonly Option<string> _certificate = Text(
        "--certificate", "FILE", "The user signs in with this X.509 certificate, not with a password.");

    public static Command Create(Terminal terminal) => new UsersCommand(terminal).Build();

    private Command Build()
    {
        var list = new Command("list", "List the users.");
        list.SetAction(parsed =>
            TextTable.Write(terminal.Out, ["Name", "Role", "Signs in with"], Open(parsed).Read().Select(Row)));
        return new("users", "Manage who may sign in to our server. A running service needs no restart.")
        {
            _site.Config,
            list,
            Change(new("add", "Add a user.") { _role, _passwordFile, _certificate }, isNew: true, WithRoleAndProof),
            Change(
                new("password", "Give a user a new password or certificate.") { _passwordFile, _certificate },
                isNew: false,
                WithProof),
            Change(new("role", "Give a user another role.") { _role }, isNew: false, WithNewRole),
            Change(new("remove", "Remove a user."), isNew: false, (_, _) => null),
        };
    }

    private static string[] Row(StoredUser user)
    {
        var proof = user.Certificate is { } der
            ? $"certificate {X509CertificateLoader.LoadCertificate(der).Thumbprint}"
            : "password";
        return [user.Name, user.Role.ToString(), proof];
    }

    private UserStore Open(ParseResult parsed) => new(_site.Load(parsed).DataDirectory, _site.Logger);

    /// <param name="change">Gives what the user becomes; null to remove them.</param>
    private Command Change(Command command, bool isNew, Func<ParseResult, StoredUser, StoredUser?> change)
    {
        command.Arguments.Add(_name);
        command.SetAction(parsed =>
        {
            var name = parsed.GetRequiredValue(_name);
            var editor = new UserEditor(Open(parsed), (file, content) => PrivateFile.Write(file, content));
            if (editor.Change(name, isNew, user => change(parsed, user)) is { } changed)
                terminal.Out.WriteLine($"{(isNew ? "Added" : "Changed")} {name}, with role {changed.Role}.");
            else
                terminal.Out.WriteLine($"Removed {name}.");
            if (isNew && name.Contains(':', StringComparison.Ordinal))
                terminal.Error.WriteLine("warning: a name with ':' can sign in over OPC UA, but not to the page.");
        });
        return command;
    }

    private StoredUser WithRoleAndProof(ParseResult parsed, StoredUser user) =>
        WithProof(parsed, user with { Role = parsed.GetValue(_role) ?? Role.Viewer });

    private StoredUser WithNewRole(ParseResult parsed, StoredUser user) =>
        user with { Role = parsed.GetValue(_role) ?? throw new CommandException("Give the new --role.") };

    private StoredUser WithProof(ParseResult parsed, StoredUser user)
    {
        if (parsed.GetValue(_certificate) is { } file)
        {
            return parsed.GetValue(_passwordFile) is null
                ? user with { Password = null, Certificate = CertsCommand.ReadFile(file)[0].RawData }
                : throw new CommandException("Give --certificate or --password-file, not both.");
        }

        return UserEditor.WithPassword(user, Passwords.Read(terminal, parsed.GetValue(_passwordFile), confirm: true));
    }
}
