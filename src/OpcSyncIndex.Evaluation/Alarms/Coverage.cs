using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation.Chance;

namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>How much of a trial, and of each of its true episodes, the detector could watch.</summary>
internal sealed class Coverage(Trial trial)
{
    private readonly Dictionary<string, int> _positions = trial.Substations.Index()
        .ToDictionary(name => name.Item, name => name.Index);
    private readonly Dictionary<Period, long> _ofEpisodes = [];
    private readonly List<Period> _current = [];
    private int _next;

    public long WatchedScans { get; private set; }

    public long LearningScans { get; private set; }

    /// <summary>The share of an episode in which the alarm was armed, and two of its substations were good.</summary>
    public double ShareOf(Period episode)
    {
        var scans = Math.Floor((episode.End - episode.Start).GetValueOrDefault().TotalSeconds / trial.ScanSeconds);
        return Math.Min(1, _ofEpisodes.GetValueOrDefault(episode) / Math.Max(1, scans));
    }

    public void Add(ScanResult scan)
    {
        LearningScans += scan.State == DetectorState.Learning ? 1 : 0;
        if (!RealRun.IsWatched(scan))
            return;
        WatchedScans++;
        for (; _next < trial.Episodes.Count && trial.Episodes[_next].Start <= scan.Time; _next++)
            _current.Add(trial.Episodes[_next]);
        _current.RemoveAll(episode => episode.End < scan.Time);
        foreach (var episode in _current)
        {
            var good = episode.Substations.Count(name => !double.IsNaN(scan.ActivePower[_positions[name]]));
            if (good >= Math.Min(2, episode.Substations.Count))
                _ofEpisodes[episode] = _ofEpisodes.GetValueOrDefault(episode) + 1;
        }
    }
}
