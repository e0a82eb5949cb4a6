using System.Globalization;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Limits, and the first and last scan of a stretch in which they were in force.</summary>
public sealed record LimitsInForce(StoredLimits Limits, DateTime First, DateTime Last);

/// <summary>
/// A group's limits. Each stored scan tells them by the name of one more column, as in "Limits 300;=20,;A=10,50": the
/// limit of the summed load, then the usual limits on swing and ramp, and then each substation's own. The limits of any
/// bands follow the usual ones.
/// </summary>
public sealed class StoredLimits
{
    private const string Prefix = "Limits ";
    private const int MostStretches = 100;

    private readonly Dictionary<string, double?[]> _bySubstation;

    private StoredLimits(string column)
    {
        var entries = column[Prefix.Length..].Split(';');
        OfSum = Parse(entries[0]);
        _bySubstation = entries.Skip(1).ToDictionary(
            entry => entry[..entry.LastIndexOf('=')],
            entry => Array.ConvertAll(entry[(entry.LastIndexOf('=') + 1)..].Split(','), Parse));
    }

    public double? OfSum { get; }

    public bool LimitsAnySubstation => _bySubstation.Values.Any(limits => limits.Any(limit => limit is not null));

    public static StoredLimits Of(GroupSettings group) => new(ColumnOf(group));

    /// <summary>Oldest first. Scans from earlier releases name no limits, and are in no stretch.</summary>
    public static List<LimitsInForce> During(HistoryReader history, string group, DateTime from, DateTime to)
    {
        string[] columns = [.. history.Tags(group).Where(IsColumn)];
        var stretches = new List<LimitsInForce>();
        while (stretches.Count < MostStretches && from <= to && FirstMarked(columns, from, to) is var (first, marks))
        {
            var change = FirstMarked([.. columns.Except(marks)], first, to)?.Time.AddTicks(-1) ?? to;
            var last = FirstMarked([marks[0]], change, first)?.Time ?? first;
            stretches.Add(new LimitsInForce(new StoredLimits(marks[0]), first, last));
            from = last.AddTicks(1);
        }

        return stretches;

        (DateTime Time, string[] Marks)? FirstMarked(string[] sought, DateTime begin, DateTime end)
        {
            foreach (var (time, values) in history.Scans(group, sought, begin, end))
            {
                string[] marks = [.. sought.Where((_, at) => values[at].Quality == ScanTags.Mark.Quality)];
                if (marks.Length > 0)
                    return (time, marks);
            }

            return null;
        }
    }

    public double? Of(string substation, LimitRule rule) =>
        _bySubstation.GetValueOrDefault(substation)?[(int)rule] ?? _bySubstation[""][(int)rule];

    internal static bool IsColumn(string column) => column.StartsWith(Prefix, StringComparison.Ordinal);

    internal static string ColumnOf(GroupSettings group)
    {
        var usual = group.Detector;
        var own = group.Substations.Where(one => (one.SwingLimitMw ?? one.RampLimitMw) is not null)
            .Select(one => Invariant($";{one.Name}={one.SwingLimitMw},{one.RampLimitMw}"));
        return Invariant($"{Prefix}{group.SwingLimitMw};={usual.SubstationSwingLimitMw},{usual.SubstationRampLimitMw}")
            + string.Concat(group.Bands.Select(band => Invariant($",{band.LimitMw}")))
            + string.Concat(own);
    }

    private static double? Parse(string text) => text == "" ? null : double.Parse(text, CultureInfo.InvariantCulture);
}
