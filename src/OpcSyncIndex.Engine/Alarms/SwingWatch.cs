using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>A high limit on the aggregate swing, with a deadband of a tenth of the limit.</summary>
internal sealed class SwingWatch : Watch
{
    private const ushort Severity = 700;
    private const double DeadbandShare = 0.1;

    private readonly string _group;
    private readonly Debounce _debounce = new(onDelay: TimeSpan.FromSeconds(2), offDelay: TimeSpan.FromSeconds(10));
    private DateTime _lastScan;
    private DateTime _unbrokenSince;

    public SwingWatch(string group, AlarmState restored)
        : base(restored)
    {
        _group = group;
        _debounce.Restore(restored.Detected, restored.Activation);
    }

    public static AlarmState Initial { get; } =
        new() { Severity = Severity, Message = "No swing above the limit", Details = DetailsOf(0) };

    /// <summary>With no limit set, one that nothing reaches.</summary>
    public static (double Limit, double Deadband) LimitFor(double? limitMw) =>
        limitMw is { } limit ? (limit, DeadbandShare * limit) : (double.MaxValue, 0);

    public void AwaitDetector() => _lastScan = default;

    public void Observe(ScanResult scan, GroupSettings settings)
    {
        var (limit, deadband) = LimitFor(settings.SwingLimitMw);
        var swing = scan.AggregateSwing;
        var isKnown = scan.Quality != ScanQuality.Bad && double.IsFinite(swing);
        var followsGap = (scan.Time - _lastScan).Duration().TotalSeconds > 1.5 * settings.Detector.ScanSeconds;
        if (!isKnown || followsGap)
            _unbrokenSince = scan.Time;
        _lastScan = scan.Time;

        // Until its span has filled again after a gap, a small swing proves nothing.
        var isHigh = isKnown && swing > (_debounce.IsOn ? limit - deadband : limit);
        var spanIsFull = (scan.Time - _unbrokenSince).TotalSeconds > settings.Detector.SwingSeconds;
        if (!_debounce.Update(isHigh || spanIsFull ? isHigh : null, scan.Time))
            return;
        var message = _debounce.IsOn
            ? $"The summed load swings by {Megawatts.Text(swing)} MW, above the limit of {Megawatts.Text(limit)} MW"
            : "The swing is below its limit again";
        Describe(scan.Time, _debounce.IsOn, _debounce.Since, Severity, $"{_group}: {message}", DetailsOf(swing));
    }

    private static Dictionary<string, AlarmDetail> DetailsOf(double swing) => new() { ["AggregateSwing"] = swing };
}
