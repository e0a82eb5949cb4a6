using OpcSyncIndex.Scada.Sources;
using Spectre.Console;

namespace OpcSyncIndex.Commands;

/// <summary>A password is never an argument: the shell's history and the list of processes would keep it.</summary>
internal static class Passwords
{
    public static string Read(Terminal terminal, string? file, bool confirm)
    {
        if (file is not null)
            return File.Exists(file) ? SourceAccess.ReadPassword(file) : throw new CommandException($"There is no file '{file}'.");
        if (!terminal.IsInteractive || Console.IsInputRedirected)
        {
            using var input = new StreamReader(terminal.OpenInput());
            return input.ReadLine() ?? throw new CommandException("There is no password. Give --password-file, or send it to standard input.");
        }

        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        var password = console.Prompt(new TextPrompt<string>("Password:").Secret(null));
        return !confirm || password == console.Prompt(new TextPrompt<string>("Again:").Secret(null)) ? password : throw new CommandException("The two passwords differ.");
    }
}
