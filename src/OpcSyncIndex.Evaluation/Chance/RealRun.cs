using MathNet.Numerics.Statistics;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>The detector's run over the recording as it was, which also fills the spool.</summary>
internal sealed class RealRun
{
    public const string NothingWatched = "No figure: the detector could watch none of the recording. "
        + "Export a longer span, with two substations that are good and vary.";

    private const int MostListed = 20;
    private const int ScansPerProgressStep = 1024;

    /// <summary>
    /// The typical load and change come from one scan in this many: a prime, so as not to keep time with a poll.
    /// </summary>
    private const int SampledScans = 13;

    /// <summary>An episode's moves go on showing in the detector's windows for about this long.</summary>
    private const double MarginSeconds = 60;

    private readonly ScanSpool _spool;
    private readonly Dictionary<string, int> _positions;
    private readonly List<double> _swings = [];
    private readonly PriorityQueue<Episode, double> _largest = new();
    private readonly RunningStatistics[] _loads;
    private readonly RunningStatistics[] _changes;
    private long _watchedScans;

    public RealRun(
        Recording recording, GroupSetup setup, ScanSpool spool, Action<double> progress, CancellationToken cancellation)
    {
        _spool = spool;
        _positions = recording.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        _loads = [.. recording.Names.Select(_ => new RunningStatistics())];
        _changes = [.. recording.Names.Select(_ => new RunningStatistics())];
        Stretches = new EpisodeStretches(spool);
        var detector = setup.NewDetector(recording.Names);
        double[] last = [.. recording.Names.Select(_ => double.NaN)];
        var done = 0L;
        foreach (var (time, powers) in setup.Read(recording, cancellation))
        {
            var scan = detector.Process(time, powers);
            spool.Add(time, scan.ActivePower);
            _watchedScans += IsWatched(scan) ? 1 : 0;
            foreach (var episode in scan.EndedEpisodes)
                Add(episode, time);

            if (++done % ScansPerProgressStep == 0)
                progress((double)done / recording.ScanCount);
            if (done % SampledScans == 0)
                Sample(scan.ActivePower, last);
            scan.ActivePower.CopyTo(last);
        }

        foreach (var episode in detector.OpenEpisodes)
            Add(episode, recording.End);
    }

    public EpisodeStretches Stretches { get; }

    public double WatchedDays => _watchedScans * _spool.ScanSeconds / TimeSpan.SecondsPerDay;

    /// <summary>The MW of each episode.</summary>
    public IReadOnlyList<double> Swings => _swings;

    public IEnumerable<Episode> Largest => _largest.UnorderedItems.Select(item => item.Element)
        .OrderByDescending(episode => episode.SwingMw).ThenBy(episode => episode.Start);

    public double TypicalLoadMw => MedianOfMeans(_loads);

    /// <summary>From one scan to the next.</summary>
    public double TypicalChangeMw => MedianOfMeans(_changes);

    /// <summary>Whether an episode would have been seen at this scan.</summary>
    public static bool IsWatched(ScanResult scan) =>
        scan.State is DetectorState.Monitoring or DetectorState.Degraded && (scan.HasIndex || scan.EpisodeActive);

    private static double MedianOfMeans(RunningStatistics[] all) =>
        all.Where(one => one.Count > 0).Select(one => one.Mean).DefaultIfEmpty().Median();

    private void Sample(ReadOnlySpan<double> powers, double[] last)
    {
        for (var at = 0; at < powers.Length; at++)
        {
            if (double.IsNaN(powers[at] - last[at]))
                continue;
            _loads[at].Push(Math.Abs(powers[at]));
            _changes[at].Push(Math.Abs(powers[at] - last[at]));
        }
    }

    private void Add(Episode episode, DateTime now)
    {
        _swings.Add(episode.SwingMw);
        _largest.Enqueue(episode, episode.SwingMw);
        if (_largest.Count > MostListed)
            _largest.Dequeue();

        var seconds = (now - (episode.Onset ?? episode.Start)).TotalSeconds;
        var first = _spool.Count - (long)((seconds + MarginSeconds) / _spool.ScanSeconds);
        var end = _spool.Count + (long)(MarginSeconds / _spool.ScanSeconds);
        foreach (var member in episode.Substations)
            Stretches.Add(_positions[member.Name], Math.Max(0, first), end);
    }
}
