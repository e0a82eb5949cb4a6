using System.CommandLine;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Commands;

internal static class HistoryCommand
{
    public static Command Create(Terminal terminal) =>
        new("history", "Administer the history store.") { Backup(terminal), Move(terminal) };

    private static Command Backup(Terminal terminal)
    {
        var config = new ConfigOption();
        var output = new Option<string>("--out") { Description = "The file to make.", Required = true };
        var backup = new Command("backup", "Copy the SQLite history to one file. The service may be running.")
        {
            config,
            output,
        };
        backup.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var settings = config.Load(parsed);
            var options = settings.HistoryOptions();
            var copy = parsed.GetRequiredValue(output);
            if (options.ConnectionString is not null)
                throw new CommandException("The history is in PostgreSQL. Use pg_dump --schema opcsyncindex.");
            if (!File.Exists(options.HistoryFile))
                throw new CommandException($"There is no {options.HistoryFile} to back up.");
            if (copy.Length == 0 || Path.Exists(copy))
                throw new CommandException($"--out must name a file that does not exist yet, not '{copy}'.");
            var folder = Path.GetDirectoryName(OutputFile.Check(output.Name, copy, settings));
            if (!Directory.Exists(folder))
                throw new CommandException($"There is no folder {folder}. Make it first.");
            HistoryBackup.Run(options, copy, cancellation);
            var megabytes = new FileInfo(copy).Length / 1e6;
            terminal.Out.WriteLine($"Copied {options.HistoryFile} to {copy} ({megabytes:0.0} MB).");
        }, cancellation));
        return backup;
    }

    private static Command Move(Terminal terminal)
    {
        var config = new ConfigOption();
        var move = new Command(
            "move", "Copy the SQLite history in the data directory to the configured PostgreSQL database.")
        {
            config,
        };
        move.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var options = config.Load(parsed).HistoryOptions();
            if (options.ConnectionString is null)
                throw new CommandException("Set History.ConnectionString to the PostgreSQL database first.");
            if (!File.Exists(options.HistoryFile))
                throw new CommandException($"There is no {options.HistoryFile} to move.");
            var (rows, events, episodes) = HistoryMove.Run(options, cancellation);
            terminal.Out.WriteLine(
                $"Copied {rows} scan rows, {events} alarm events and {episodes} episodes. "
                + $"{options.HistoryFile} is unchanged; delete it when you no longer want it.");
        }, cancellation));
        return move;
    }
}
