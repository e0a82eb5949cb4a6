using System.CommandLine;
using System.Globalization;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Web;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal static class ExportCommand
{
    private enum Content
    {
        Scans,
        Results,
        Episodes,
    }

    public static Command Create(Terminal terminal)
    {
        var what = new Argument<Content>("WHAT")
        {
            Description = "scans: each substation's MW, which analyze reads back. results: every tag of each scan. episodes: one row each.",
            HelpName = "scans|results|episodes",
            DefaultValueFactory = _ => Content.Scans,
        };
        var config = new ConfigOption();
        var group = Text("--group", "NAME", "The group; not needed if there is only one.");
        var from = Text("--from", "TIME", "The first time, in ISO 8601; UTC unless it has an offset. By default, from the beginning.");
        var to = Text("--to", "TIME", "The time before which to stop. By default, to the end.");
        var output = Text("--out", "FILE", "The CSV file to write. By default, standard output.");
        var command = new Command("export", "Write stored history as CSV. The service may be running.") { what, config, group, from, to, output };
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var settings = config.Load(parsed);
            var (first, end) = (Time(parsed, from) ?? DateTime.MinValue, Time(parsed, to) ?? DateTime.MaxValue);
            if (end <= first)
                throw new CommandException("--to must be later than --from.");
            using var history = HistoryReader.Open(settings.HistoryOptions());
            var export = new HistoryExport(history, GroupOf(settings, parsed.GetValue(group), history), first, end.AddTicks(-1));

            using var stream = parsed.GetValue(output) is { } file ? File.Create(file) : terminal.OpenOutput();
            var rows = parsed.GetValue(what) switch
            {
                Content.Scans => export.WriteInputs(stream, cancellation),
                Content.Results => export.WriteResults(stream, cancellation),
                _ => export.WriteEpisodes(stream),
            };
            terminal.Error.WriteLine(rows == 0 ? "The history has nothing in that range." : $"Wrote {rows} rows.");
        }, cancellation));
        return command;
    }

    /// <summary>A group that has left the configuration can still be exported.</summary>
    private static string GroupOf(ServiceSettings settings, string? name, HistoryReader history)
    {
        var names = settings.Groups.Select(group => group.Name).ToList();
        name ??= names is [var only] ? only : null;
        return name is not null && (names.Contains(name) || history.Tags(name).Contains(ScanTags.OfGroup[0]))
            ? name
            : throw new CommandException($"--group takes one of: {string.Join(", ", names.Take(20))}{(names.Count > 20 ? ", …" : ".")}");
    }

    private static DateTime? Time(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : text is [_, _, _, _, '-', ..] && DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal, out var time) ? time
        : throw new CommandException($"{option.Name} takes a time such as 2026-03-01 or 2026-03-01T14:30:00Z, not '{text}'.");
}
