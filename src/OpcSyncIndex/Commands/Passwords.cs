using OpcSyncIndex.Scada.Sources;
using Spectre.Console;

namespace OpcSyncIndex.Commands;

/// <summary>A password is never an argument: the shell's history and the list of processes would keep it.</summary>
internal static class Passwords
{
    public static string Read(Terminal terminal, string? file, bool confirm)
    {
        if (file is not null)
        {
            if (!File.Exists(file))
                throw new CommandException($"There is no file '{file}'.");
            return SourceAccess.ReadPassword(file);
        }

        if (!terminal.IsInteractive || Console.IsInputRedirected)
        {
            using var input = new StreamReader(terminal.OpenInput());
            return input.ReadLine() ?? throw new CommandException(
                "There is no password. Give --password-file, or send it to standard input.");
        }

        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Interactive = InteractionSupport.Yes,
        });
        var password = Ask(console, "Password:");
        if (!confirm)
            return password;
        var again = Ask(console, "Again:");
        return password == again ? password : throw new CommandException("The two passwords differ.");
    }

    private static string Ask(IAnsiConsole console, string prompt) =>
        console.Prompt(new TextPrompt<string>(prompt).Secret(null));
}
