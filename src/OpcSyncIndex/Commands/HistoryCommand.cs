using System.CommandLine;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Commands;

internal static class HistoryCommand
{
    public static Command Create(Terminal terminal)
    {
        var config = new ConfigOption();
        var move = new Command("move", "Copy the SQLite history in the data directory to the configured PostgreSQL database.") { config };
        move.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var options = config.Load(parsed).HistoryOptions();
            if (options.ConnectionString is null)
                throw new CommandException("Set History.ConnectionString to the PostgreSQL database first.");
            if (!File.Exists(options.HistoryFile))
                throw new CommandException($"There is no {options.HistoryFile} to move.");
            var (rows, events, episodes) = HistoryMove.Run(options, cancellation);
            terminal.Out.WriteLine($"Copied {rows} scan rows, {events} alarm events and {episodes} episodes. {options.HistoryFile} is unchanged; delete it when you no longer want it.");
        }, cancellation));
        return new("history", "Administer the history store.") { move };
    }
}
