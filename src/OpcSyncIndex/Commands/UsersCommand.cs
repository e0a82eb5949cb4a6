using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Service.Security;
using OpcSyncIndex.Ua.Server;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal sealed class UsersCommand(Terminal terminal)
{
    private const int LongestName = 100, ShortestPassword = 8, LongestPassword = 256;

    private readonly SiteOptions _site = new(terminal);
    private readonly Argument<string> _name = new("NAME");
    private readonly Option<Role?> _role = Choice<Role>("--role", "A Viewer (the default) reads. An Operator also acknowledges, shelves and recalibrates. None may not sign in.");
    private readonly Option<string> _passwordFile = Text("--password-file", "FILE", "A file whose first line is the password. Without it, the password is asked for, or read from standard input.");
    private readonly Option<string> _certificate = Text("--certificate", "FILE", "The user signs in with this X.509 certificate, not with a password.");

    public static Command Create(Terminal terminal) => new UsersCommand(terminal).Build();

    private Command Build()
    {
        var list = new Command("list", "List the users.");
        list.SetAction(parsed => TextTable.Write(terminal.Out, ["Name", "Role", "Signs in with"], Open(parsed).Read().Select(user => new[]
        {
            user.Name, user.Role.ToString(), user.Certificate is { } der ? $"certificate {X509CertificateLoader.LoadCertificate(der).Thumbprint}" : "password",
        })));
        return new("users", "Manage who may sign in to our server. A running service needs no restart.")
        {
            _site.Config,
            list,
            Change(new("add", "Add a user.") { _role, _passwordFile, _certificate }, isNew: true, (parsed, user) => WithProof(parsed, user with { Role = parsed.GetValue(_role) ?? Role.Viewer })),
            Change(new("password", "Give a user a new password or certificate.") { _passwordFile, _certificate }, isNew: false, WithProof),
            Change(new("role", "Give a user another role.") { _role }, isNew: false, (parsed, user) => user with { Role = parsed.GetValue(_role) ?? throw new CommandException("Give the new --role.") }),
            Change(new("remove", "Remove a user."), isNew: false, (_, _) => null),
        };
    }

    private UserStore Open(ParseResult parsed) => new(_site.Load(parsed).DataDirectory, _site.Logger);

    /// <param name="change">Gives what the user becomes; null to remove them.</param>
    private Command Change(Command command, bool isNew, Func<ParseResult, StoredUser, StoredUser?> change)
    {
        command.Arguments.Add(_name);
        command.SetAction(parsed =>
        {
            var (store, name) = (Open(parsed), parsed.GetRequiredValue(_name));
            if (name.Length is 0 or > LongestName || name.Any(char.IsControl) || name.Trim() != name || name.Equals("Anonymous", StringComparison.OrdinalIgnoreCase))
                throw new CommandException($"A user's name has 1 to {LongestName} printable characters, and is not Anonymous.");
            var user = store.Read().FirstOrDefault(user => user.Name == name);
            if (isNew != (user is null))
                throw new CommandException(isNew ? $"There is a user '{name}' already. `users password` and `users role` change one." : $"There is no user '{name}'. `users list` shows them.");

            // Read again, because typing a password takes long enough for somebody else to change the file.
            var changed = change(parsed, user ?? new(name, Role.Viewer));
            var others = store.Read().Where(other => other.Name != name).ToList();
            if (changed?.Certificate is { } der && others.Find(other => der.AsSpan().SequenceEqual(other.Certificate)) is { } owner)
                throw new CommandException($"That certificate is already the one of user '{owner.Name}'.");
            if (isNew && others.Count >= UserStore.MaxUsers)
                throw new CommandException($"The limit of {UserStore.MaxUsers} users is reached. Remove one first.");
            store.Write([.. others.Append(changed).OfType<StoredUser>().OrderBy(other => other.Name, StringComparer.Ordinal)]);
            terminal.Out.WriteLine(changed is null ? $"Removed {name}." : $"{(isNew ? "Added" : "Changed")} {name}, with role {changed.Role}.");
        });
        return command;
    }

    private StoredUser WithProof(ParseResult parsed, StoredUser user)
    {
        if (parsed.GetValue(_certificate) is { } file)
        {
            return parsed.GetValue(_passwordFile) is null
                ? user with { Password = null, Certificate = CertsCommand.ReadFile(file)[0].RawData }
                : throw new CommandException("Give --certificate or --password-file, not both.");
        }

        return Passwords.Read(terminal, parsed.GetValue(_passwordFile), confirm: true) is { Length: >= ShortestPassword and <= LongestPassword } password
            ? user with { Password = PasswordHash.Of(password), Certificate = null }
            : throw new CommandException($"A password has {ShortestPassword} to {LongestPassword} characters.");
    }
}
