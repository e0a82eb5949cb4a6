using MathNet.Numerics.Distributions;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Detection.Tests;

/// <summary>A detector with a clock, and a log of what it raised.</summary>
internal sealed class Feed(int tags, DetectorOptions? options = null, double[]? frozenSeconds = null)
{
    private readonly List<Episode> _ended = [];
    private readonly List<Violation> _violations = [];

    public Detector Detector { get; } = new(LoadModelOptions.Sites(tags), options ?? new(), frozenSeconds);

    /// <summary>The number of the next scan; move it on to leave a gap.</summary>
    public int Scan { get; set; }

    public ScanResult Last { get; private set; } = null!;

    public List<int> Raised { get; } = [];

    public List<int> Cleared { get; } = [];

    /// <summary>The episodes that have ended, and then the open ones.</summary>
    public List<Episode> Episodes => [.. _ended, .. Detector.OpenEpisodes];

    public List<Violation> Violations => [.. _violations, .. Last.OpenViolations];

    /// <summary>Each list of faults that differed from the one before.</summary>
    public List<IReadOnlyList<TelemetryFault>> FaultLists { get; } = [];

    /// <summary>Independent unit noise about 100 MW, changed by <paramref name="shape"/>, which gets the scan's number.</summary>
    public static double[][] Noise(int seed, int scans, int tags, Action<int, double[]>? shape = null)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, scans).Select(scan =>
        {
            double[] row = [.. Normal.Samples(random, 100, 1).Take(tags)];
            shape?.Invoke(scan, row);
            return row;
        })];
    }

    /// <summary>Noise in which the first <paramref name="members"/> tags also follow one irregular clock of 10 MW.</summary>
    public static double[][] SharedClock(int seed, int scans, int tags, int members, Range during)
    {
        var (clock, (first, length)) = (new Random(-seed - 1000), during.GetOffsetAndLength(scans));
        return Noise(seed, scans, tags, (scan, row) =>
        {
            var level = clock.Next(3) == 0 && scan >= first && scan < first + length ? 10 : 0;
            for (var i = 0; i < members; i++)
                row[i] += level;
        });
    }

    public Feed Add(params IEnumerable<double[]> rows)
    {
        foreach (var row in rows)
        {
            Last = Detector.Process(DateTime.UnixEpoch.AddSeconds(Scan * Detector.Options.ScanSeconds), row);
            if (Last.Transition != EpisodeTransition.None)
                (Last.Transition == EpisodeTransition.Raised ? Raised : Cleared).Add(Scan);
            if (!Last.Faults.SequenceEqual(FaultLists.LastOrDefault() ?? []))
                FaultLists.Add(Last.Faults);
            _ended.AddRange(Last.EndedEpisodes);
            _violations.AddRange(Last.EndedViolations);
            Scan++;
        }
        return this;
    }
}
