using System.CommandLine;
using System.Globalization;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Web;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal static class ExportCommand
{
    private const int MostNamedGroups = 20;

    private static readonly string[] Contents = ["scans", "results", "episodes", "violations", "events"];

    public static Command Create(Terminal terminal)
    {
        var what = new Argument<string?>("WHAT")
        {
            Description = "scans, the default: each substation's MW, which analyze reads back. results: every tag of each scan. "
                + "episodes, violations, or the alarms' events: one row each.",
            HelpName = string.Join('|', Contents),
            Arity = ArgumentArity.ZeroOrOne,
        };
        var config = new ConfigOption();
        var group = Text("--group", "NAME", "One group. By default, all.");
        var from = Text("--from", "TIME", "The first time, in ISO 8601; UTC unless it has an offset. By default, from the beginning.");
        var to = Text("--to", "TIME", "The time before which to stop. By default, to the end.");
        var output = Text("--out", "FILE", "The CSV file to write. By default, standard output.");
        var command = new Command("export", "Write stored history as CSV. The service may be running.")
        {
            what, config, group, from, to, output,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var content = ContentOf(parsed.GetValue(what));
            var settings = config.Load(parsed);
            var first = Time(parsed, from) ?? DateTime.MinValue;
            var end = Time(parsed, to) ?? DateTime.MaxValue;
            if (end <= first)
                throw new CommandException("--to must be later than --from.");
            using var history = HistoryReader.Open(settings.HistoryOptions());
            var name = parsed.GetValue(group);
            var last = end.AddTicks(-1);
            var groups = GroupsOf(settings, name, history);
            var former = name is null ? GroupPast.FormerGroups(history, settings, first, last) : [];

            // In a table of scans, another group would rename every column.
            if (content is "scans" or "results")
                former.ForEach(one => terminal.Error.WriteLine(FormerGroupNote(one)));
            else
                groups.AddRange(former);
            var export = new HistoryExport(history, groups, first, last);

            var rows = parsed.GetValue(output) is { } file ? OutputFile.Write(file, settings, Write) : Print();
            terminal.Error.WriteLine(rows == 0 ? "The history has nothing in that range." : $"Wrote {rows} rows.");

            long Print()
            {
                using var stream = terminal.OpenOutput();
                return Write(stream);
            }

            long Write(Stream stream) => content switch
            {
                "scans" => export.WriteInputs(stream, cancellation),
                "results" => export.WriteResults(stream, cancellation),
                "episodes" => export.WriteEpisodes(stream),
                "violations" => export.WriteViolations(stream),
                _ => export.WriteEvents(stream, name, StoredEvents.Decode),
            };
        }, cancellation));
        return command;
    }

    private static string FormerGroupNote(string group) =>
        $"note: '{group}' has history in that range, and has since been renamed or removed. Export it with --group.";

    private static string ContentOf(string? word) =>
        Array.Find(Contents, content => content.Equals(word ?? Contents[0], StringComparison.OrdinalIgnoreCase))
        ?? throw new CommandException($"export writes {string.Join(", ", Contents[..^1])} or {Contents[^1]}, not '{word}'.");

    /// <summary>A group that has left the configuration can still be exported by its name.</summary>
    private static List<string> GroupsOf(ServiceSettings settings, string? name, HistoryReader history)
    {
        var names = settings.Groups.Select(group => group.Name).ToList();
        if (name is null)
            return names;
        if (names.Contains(name) || history.Tags(name).Contains(ScanTags.OfGroup[0]))
            return [name];
        var ending = names.Count > MostNamedGroups ? ", …" : ".";
        throw new CommandException($"--group takes one of: {string.Join(", ", names.Take(MostNamedGroups))}{ending}");
    }

    private static DateTime? Time(ParseResult parsed, Option<string> option)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (parsed.GetValue(option) is not { } text)
            return null;
        if (text is [_, _, _, _, '-', ..] && DateTime.TryParse(text, CultureInfo.InvariantCulture, Utc, out var time))
            return time;
        throw new CommandException($"{option.Name} takes a time such as 2026-03-01 or 2026-03-01T14:30:00Z, not '{text}'.");
    }
}
