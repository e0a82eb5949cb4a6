using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>A detector, and the alarms that it has raised.</summary>
internal sealed class AlarmLog(Trial trial, DetectorOptions options)
{
    private readonly Detector _detector = (trial.Setup with { Options = options }).NewDetector(trial.Substations);
    private readonly List<Episode> _ended = [];

    public IReadOnlyList<Period> Alarms =>
        [.. _ended.Concat(_detector.OpenEpisodes).OrderBy(episode => episode.Start).Select(PeriodOf)];

    /// <summary>Reads the whole trial.</summary>
    public static IReadOnlyList<Period> Of(Trial trial, DetectorOptions options, CancellationToken cancellation = default)
    {
        var log = new AlarmLog(trial, options with { ScanSeconds = trial.ScanSeconds });
        foreach (var (time, powers) in trial.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            log.Process(time, powers);
        }
        return log.Alarms;
    }

    public ScanResult Process(DateTime time, double[] powers)
    {
        var scan = _detector.Process(time, powers);
        _ended.AddRange(scan.EndedEpisodes);
        return scan;
    }

    public static Period PeriodOf(Episode episode)
    {
        var swingMw = episode.Substations.Sum(substation => substation.SwingMw ?? 0);
        return new Period(episode.Start, episode.End, [.. episode.Substations.Select(substation => substation.Name)])
        {
            Description = episode is { Kind: { } kind, Onset: { } onset }
                ? new PeriodDescription(kind, onset, episode.PeriodSeconds, swingMw)
                : null,
        };
    }
}
