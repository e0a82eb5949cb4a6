using OpcSyncIndex.Detection;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Alarms;

/// <summary>One alarm for all that is wrong with a group's input or its history, which it names.</summary>
internal sealed class TelemetryWatch : Watch
{
    private const ushort Degraded = 300, Blind = 600;
    private const int MostInMessage = 6;

    private readonly string _group;
    private readonly Debounce _debounce = new(onDelay: TimeSpan.FromSeconds(3), offDelay: TimeSpan.FromSeconds(5));

    // A source takes a moment to connect, and that is no fault.
    private readonly TimeSpan _startUp = TimeSpan.FromSeconds(7);
    private DateTime? _firstScan;
    private bool _hasStarted;

    public TelemetryWatch(string group, AlarmState restored)
        : base(restored)
    {
        _group = group;
        _debounce.Restore(restored.Detected, restored.Activation);
    }

    public static AlarmState Initial { get; } = new() { Severity = Degraded, Message = "No telemetry fault", Details = DetailsOf([]) };

    public void Observe(ScanResult scan, IReadOnlyList<string> lostSources, string? historyFailure)
    {
        var isBlind = scan.Quality == ScanQuality.Bad;
        _hasStarted |= !isBlind || (scan.Time - (_firstScan ??= scan.Time)).Duration() >= _startUp;
        var isFaulty = isBlind || lostSources.Count > 0 || scan.Faults.Count > 0 || historyFailure is not null;
        var changed = _debounce.Update(_hasStarted ? isFaulty : null, scan.Time);
        if (changed && !_debounce.IsOn)
            Describe(scan.Time, false, _debounce.Since, Report.Severity, $"{_group}: Telemetry is good again", DetailsOf([]));
        if (!_debounce.IsOn || !isFaulty || !_hasStarted || !(changed || MayUpdate(scan.Time)))
            return;

        List<string> faults =
        [
            .. lostSources.Select(source => $"source {source} is lost"),
            .. historyFailure is null ? [] : new[] { $"history is not being stored ({PeerText.Printable(historyFailure).Replace(';', ',')})" },
            .. scan.Faults.Select(fault => fault.Summary),
        ];
        var more = faults.Count > MostInMessage ? $"; and {faults.Count - MostInMessage} more" : "";
        var message = $"{_group}: {(isBlind ? "No detection" : "Degraded")}: {string.Join("; ", faults.Take(MostInMessage).DefaultIfEmpty("fewer than two tags are good"))}{more}";
        if (changed || message != Report.Message)
            Describe(scan.Time, true, _debounce.Since, isBlind ? Blind : Degraded, message, DetailsOf(faults));
    }

    private static Dictionary<string, Variant> DetailsOf(List<string> faults) => new() { ["Faults"] = string.Join(';', faults) };
}
