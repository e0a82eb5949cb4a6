using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>The detector decides, with delays of its own; this words it.</summary>
internal sealed class EpisodeWatch(string group, AlarmState restored) : Watch(restored)
{
    // A detector that has just started or lost its state cannot say that a restored alarm is over.
    private int _scansToSettle = 120;

    public static AlarmState Initial { get; } = new()
    {
        Severity = SeverityOf(0),
        Message = "No episode",
        Details = DetailsOf(new(default, null, 0, [], 0, 0, 0), 0),
    };

    /// <summary>400 with no reserve impact, and 50 more each time that the MW double.</summary>
    public static ushort SeverityOf(double reserveImpactMw) =>
        (ushort)Math.Min(1000, 400 + (50 * Math.Floor(Math.Log2(1 + Math.Max(0, reserveImpactMw)))));

    public void Observe(ScanResult scan)
    {
        if (scan.Quality == ScanQuality.Bad)
            return;
        _scansToSettle = scan.State == DetectorState.Monitoring ? 0 : Math.Max(0, _scansToSettle - 1);
        if (scan is { EpisodeActive: true, Episode: { } open })
        {
            ObserveOpen(scan, open);
        }
        else if (Report.IsActive && scan.Episode is { } ended)
        {
            var severity = SeverityOf(ended.ReserveImpactMw);
            var details = DetailsOf(ended, ended.PeakIndex);
            Describe(scan.Time, isActive: false, ended.Start, severity, $"{group}: Ended. {ended.Summary}", details);
        }
        else if (Report.IsActive && _scansToSettle == 0)
        {
            var message = $"{group}: Ended while data was missing";
            Describe(scan.Time, isActive: false, Report.Since, Report.Severity, message, Report.Details);
        }
    }

    private static Dictionary<string, AlarmDetail> DetailsOf(Episode episode, double index) => new()
    {
        ["SynchronizationIndex"] = index,
        ["LeadingSubstations"] = episode.SubstationNames,
        ["AggregateSwing"] = episode.SwingMw,
        ["CoincidenceFactor"] = episode.CoincidenceFactor,
        ["ReserveImpact"] = episode.ReserveImpactMw,
    };

    private void ObserveOpen(ScanResult scan, Episode open)
    {
        var severity = SeverityOf(open.ReserveImpactMw);
        var isNew = !Report.IsActive || Report.Since != open.Start;
        if (!isNew && !(MayUpdate(scan.Time) && HasChanged()))
            return;
        var details = DetailsOf(open, scan.HasIndex ? scan.SynchronizationIndex : open.PeakIndex);
        Describe(scan.Time, isActive: true, open.Start, severity, $"{group}: {open.Summary}", details);

        bool HasChanged() =>
            severity != Report.Severity || Report.Details["LeadingSubstations"].Text != open.SubstationNames;
    }
}
