using OpcSyncIndex.Detection;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// One alarm for all of a group's violations. A violation outlasts its last scan above the limit by a minute, so the alarm
/// cannot chatter. It must be acknowledged again only for a substation that it has not named yet.
/// </summary>
internal sealed class LimitWatch(string group, AlarmState restored) : Watch(restored)
{
    private const ushort Severity = 650;
    private const int MostInMessage = 5;
    private const string SubstationsField = "Substations";

    /// <summary>The worst that each substation has done against each limit, since the alarm was raised.</summary>
    private readonly Dictionary<(string Substation, string Rule), Violation> _worst = [];
    private readonly HashSet<string> _named = [.. NamedIn(restored, SubstationsField)];

    private IReadOnlyList<Violation> _described = [];
    private DateTime _lastScan;

    /// <summary>The last scan before an edit. The new detector may not know its violations yet.</summary>
    private DateTime? _editedAt;

    public static AlarmState Initial { get; } =
        new() { Severity = Severity, Message = "No substation is above its limits", Details = DetailsOf([]) };

    public void AwaitDetector() => _editedAt = Report.IsActive ? _lastScan : null;

    public void Observe(ScanResult scan)
    {
        var open = scan.OpenViolations;
        _lastScan = scan.Time;
        if (open.Count > 0 || (scan.Time - _editedAt)?.Duration() > Violation.LongestPause)
            _editedAt = null;

        if (open.Count > 0)
            ObserveOpen(scan.Time, open);
        else if (Report.IsActive && scan.Quality != ScanQuality.Bad && _editedAt is null)
            Clear(scan.Time);
    }

    private static Dictionary<string, AlarmDetail> DetailsOf(IReadOnlyList<Violation> worstFirst) => new()
    {
        [SubstationsField] = string.Join(';', worstFirst.Select(violation => violation.Substation).Distinct()),
        ["Violations"] = string.Join(';', worstFirst.Select(TextOf)),
    };

    private static string TextOf(Violation violation) =>
        $"{violation.Substation} {violation.RuleName} {Megawatts.Text(violation.PeakMw)} MW "
        + $"(limit {Megawatts.Text(violation.LimitMw)})";

    private static List<Violation> WorstFirst(IEnumerable<Violation> violations) =>
        [.. violations.OrderByDescending(violation => violation.PeakMw / violation.LimitMw)];

    private static string ListOf(List<Violation> worstFirst)
    {
        var more = worstFirst.Count > MostInMessage ? Invariant($" and {worstFirst.Count - MostInMessage} more") : "";
        return string.Join(", ", worstFirst.Take(MostInMessage).Select(TextOf)) + more;
    }

    private static bool LooksLike(Violation now, Violation told) =>
        now.Substation == told.Substation && now.RuleName == told.RuleName && IsNear(now.PeakMw, told.PeakMw);

    private void ObserveOpen(DateTime time, IReadOnlyList<Violation> open)
    {
        foreach (var violation in open)
        {
            var key = (violation.Substation, violation.RuleName);
            if (!_worst.TryGetValue(key, out var worst) || violation.PeakMw > worst.PeakMw)
                _worst[key] = violation;
        }

        var isAsTold = open.Count == _described.Count && open.Zip(_described).All(pair => LooksLike(pair.First, pair.Second));
        if (Report.IsActive && (isAsTold || !MayUpdate(time)))
            return;
        var namedBefore = _named.Count;
        _named.UnionWith(open.Select(violation => violation.Substation));
        if (Report.IsActive && _named.Count > namedBefore)
            Renew();
        else if (Report.IsActive && HasReturned(open))
            Widen();
        _described = open;
        var since = Report.IsActive ? Report.Since : open.Min(violation => violation.Start);
        var worstFirst = WorstFirst(open);
        Describe(time, isActive: true, since, Severity, $"{group}: Above the limit: {ListOf(worstFirst)}", DetailsOf(worstFirst));
    }

    /// <summary>Whether a substation is above its limit that the last message did not name.</summary>
    private bool HasReturned(IReadOnlyList<Violation> open) => _described.Count > 0
        && open.ExceptBy(_described.Select(told => told.Substation), violation => violation.Substation).Any();

    private void Clear(DateTime time)
    {
        var worstFirst = WorstFirst(_worst.Values);
        var peaks = worstFirst.Count > 0 ? $", after peaks of {ListOf(worstFirst)}" : "";
        Describe(time, isActive: false, Report.Since, Severity, $"{group}: Within the limits again{peaks}", DetailsOf(worstFirst));
        _worst.Clear();
        _named.Clear();
    }
}
