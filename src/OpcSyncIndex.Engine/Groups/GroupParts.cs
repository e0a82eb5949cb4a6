using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>What a group has under one version of its settings.</summary>
/// <param name="Lock">The group's lock, which outlasts edits.</param>
internal sealed record GroupParts(
    GroupSettings Settings, GroupInputs Inputs, TimeLine Line, Lock Lock, EngineParts Engine)
{
    public TimeSpan Period { get; } = Times.PeriodOf(Settings);

    /// <summary>Hands the group the episodes that a backfill has stored as open. Call it under the lock.</summary>
    public required Action<IEnumerable<StoredEpisode>> Adopt { get; init; }

    public required GroupOutages Outages { get; init; }

    /// <summary>
    /// Gives a detector a scan, live or past, with the substations that were out of service at its time.
    /// </summary>
    public ScanResult Process(Detector detector, DateTime time, ReadOnlySpan<double> powerMw)
    {
        detector.Outages = Outages.List.InScans;
        return detector.Process(time, powerMw);
    }

    public static Detector NewDetector(GroupSettings settings)
    {
        var detector = new Detector(
            [.. settings.Substations.Select(substation => substation.Name)],
            settings.Detector,
            [.. settings.Substations.Select(substation => substation.FrozenSeconds)])
        {
            Bands = settings.FrequencyBands(),
        };
        foreach (var (position, substation) in settings.Substations.Index())
            detector.SetLimits(position, substation.SwingLimitMw, substation.RampLimitMw);
        return detector;
    }
}
