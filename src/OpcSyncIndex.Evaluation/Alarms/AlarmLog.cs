using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>A detector, and the alarms that it has raised.</summary>
internal sealed class AlarmLog(Trial trial, DetectorOptions options)
{
    private readonly Detector _detector = new(trial.Substations, options);
    private readonly List<Episode> _ended = [];

    public IReadOnlyList<Period> Alarms =>
    [
        .. _ended.Append(_detector.OpenEpisode).OfType<Episode>()
            .Select(episode => new Period(episode.Start, episode.End, [.. episode.Substations.Select(substation => substation.Name)])),
    ];

    public ScanResult Process(DateTime time, double[] powers)
    {
        var scan = _detector.Process(time, powers);
        if (scan is { Transition: EpisodeTransition.Cleared, Episode: { } ended })
            _ended.Add(ended);
        return scan;
    }
}
