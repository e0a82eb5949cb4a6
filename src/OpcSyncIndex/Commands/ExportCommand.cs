using System.CommandLine;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Scada.Commissioning;
using OpcSyncIndex.Scada.Conditions;
using OpcSyncIndex.Web;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal static class ExportCommand
{
    private const int MostNamedGroups = 20;

    private static readonly string[] Contents = ["scans", "results", "episodes", "violations", "events", "points"];

    public static Command Create(Terminal terminal)
    {
        var what = new Argument<string?>("WHAT")
        {
            Description = "scans, the default: each substation's MW, which analyze reads back. results: every tag of each scan. "
                + "episodes, violations, or the alarms' events: one row each. "
                + "points: the list of tags, for an EMS's database.",
            HelpName = string.Join('|', Contents),
            Arity = ArgumentArity.ZeroOrOne,
        };
        var config = new ConfigOption();
        var group = Text("--group", "NAME", "One group. By default, all.");
        var substation = Text("--substation", "NAME", "One substation's own data, in which no other is named.");
        var range = new TimeRangeOptions();
        var output = Text("--out", "FILE", "The CSV file to write. By default, standard output.");
        var command = new Command("export", "Write stored history as CSV. The service may be running.")
        {
            what, config, group, substation, range.From, range.To, output,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var content = ContentOf(parsed.GetValue(what));
            var settings = config.Load(parsed);
            var (from, to) = range.Read(parsed);
            var name = parsed.GetValue(group);
            var site = parsed.GetValue(substation);
            if (content == "points")
            {
                var points = PointsOf(settings, name, site);
                terminal.Error.WriteLine($"Wrote {Deliver(points)} rows.");
                return;
            }

            var first = from ?? DateTime.MinValue;
            var end = to ?? DateTime.MaxValue;
            using var history = HistoryReader.Open(settings.HistoryOptions());
            var last = end.AddTicks(-1);
            var groups = GroupsOf(settings, name, history);
            var former = name is null ? GroupPast.FormerGroups(history, settings, first, last) : [];

            // In a table of scans, another group would rename every column.
            if (content is "scans" or "results")
                former.ForEach(one => terminal.Error.WriteLine(FormerGroupNote(one)));
            else
                groups.AddRange(former);
            if (site is not null && content == "events")
                throw new CommandException("--substation does not go with events, whose messages name other substations.");
            if (site is not null)
                groups = GroupsWith(site, groups, settings, history);
            var export = new HistoryExport(history, groups, first, last) { Substation = site };

            var rows = Deliver(Write);
            terminal.Error.WriteLine(rows == 0 ? "The history has nothing in that range." : $"Wrote {rows} rows.");

            long Deliver(Func<Stream, long> write)
            {
                if (parsed.GetValue(output) is { } file)
                    return OutputFile.Write(file, settings, write);
                using var stream = terminal.OpenOutput();
                return write(stream);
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

    /// <summary>They come from the configuration alone, so the service need never have run.</summary>
    private static Func<Stream, long> PointsOf(ServiceSettings settings, string? name, string? substation)
    {
        var groups = settings.Groups.Where(group => name is null || group.Name == name).ToList();
        if (groups.Count == 0)
            throw NoSuchGroup(settings);
        if (substation is not null && !groups.SelectMany(group => group.Substations).Any(one => one.Name == substation))
            throw new CommandException($"--substation names none of the configuration's: '{substation}'.");
        var sources = name is null && substation is null ? settings.Sources : [];
        return stream => PointList.WriteAsync(stream, groups, sources, substation).GetAwaiter().GetResult();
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
        throw NoSuchGroup(settings);
    }

    private static CommandException NoSuchGroup(ServiceSettings settings)
    {
        var names = settings.Groups.Select(group => group.Name).ToList();
        var ending = names.Count > MostNamedGroups ? ", …" : ".";
        return new CommandException($"--group takes one of: {string.Join(", ", names.Take(MostNamedGroups))}{ending}");
    }

    private static List<string> GroupsWith(string substation, List<string> groups, ServiceSettings settings, HistoryReader history)
    {
        var configured = settings.Groups.Where(group => group.Substations.Any(one => one.Name == substation));
        var found = groups.FindAll(group =>
            configured.Any(one => one.Name == group) || history.Tags(group).Contains(ScanTags.ActivePower(substation)));
        if (found.Count > 0)
            return found;
        var known = settings.Groups.Where(group => groups.Contains(group.Name)).SelectMany(group => group.Substations);
        throw new CommandException($"--substation takes one of: {Wording.Names([.. known.Select(one => one.Name)])}.");
    }
}
