namespace OpcSyncIndex.Detection.Tests;

public sealed class StateTests
{
    [Theory]
    [InlineData(DetectionMethod.Confirmed, 4, 1)]
    [InlineData(DetectionMethod.Confirmed, 35, 1)]
    [InlineData(DetectionMethod.Confirmed, 4, 0.5)]
    [InlineData(DetectionMethod.Paper, 4, 1)]
    public void A_detector_restored_at_any_scan_gives_the_same_bits(DetectionMethod method, int tags, double scanSeconds)
    {
        var options = new DetectorOptions { Method = method, CalibrationScans = 150, ScanSeconds = scanSeconds, SubstationSwingLimitMw = 12 };
        var (steady, restarted) = (new Feed(tags, options), new Feed(tags, options));
        foreach (var (scan, row) in Feed.SharedClock(1, 400, tags, members: 2, 200..260).Index())
        {
            (row[2], row[3]) = (row[0], scan is > 300 and < 320 ? double.NaN : row[3]);
            if (scan % 3 == 0)
            {
                var state = restarted.Detector.SaveState();
                restarted = new Feed(tags, options) { Scan = scan };
                Assert.True(restarted.Detector.TryRestoreState(state));
            }
            Assert.Equal(Everything(steady.Add(row).Last), Everything(restarted.Add(row).Last));
        }
        Assert.NotEmpty(steady.Raised);
        Assert.InRange(steady.Detector.SaveState().Length / tags, 0, 10_000 / scanSeconds);
    }

    /// <summary>Each file is what the library of its format saved after the first 500 of these scans.</summary>
    [Theory]
    [InlineData(1, DetectionMethod.Confirmed, 4, 1, 409)]
    [InlineData(1, DetectionMethod.Confirmed, 11, 2, 824)]
    [InlineData(1, DetectionMethod.Paper, 4, 1, 405)]
    [InlineData(2, DetectionMethod.Confirmed, 4, 1, 411)]
    [InlineData(2, DetectionMethod.Confirmed, 5, 0.1, 42.7)]
    [InlineData(2, DetectionMethod.Confirmed, 6, 4, 1656)]
    [InlineData(2, DetectionMethod.Paper, 4, 1, 405)]
    public void A_state_of_an_earlier_format_goes_on_with_its_episode(int format, DetectionMethod method, int tags, double scanSeconds, double start)
    {
        var options = new DetectorOptions { Method = method, CalibrationScans = 150, ScanSeconds = scanSeconds };
        var rows = Feed.SharedClock(1, 900, tags, members: 2, 400..600);
        Array.ForEach(rows, row => row[3] = row[2]);
        var saved = File.ReadAllBytes(Repository.PathOf($"tests/OpcSyncIndex.Detection.Tests/Format{format}/{method}-{tags}.state"));
        var upgraded = new Feed(tags, options) { Scan = 500 };

        Assert.True(upgraded.Detector.TryRestoreState(saved));

        var steady = new Feed(tags, options).Add(rows[..501]).Last;
        var first = upgraded.Add(rows[500]).Last;
        Assert.Equal(steady.State, first.State);
        Assert.Equal(steady.Baseline, first.Baseline, tolerance: 0.01);
        Assert.Equal(steady.SynchronizationIndex, first.SynchronizationIndex, precision: 12);
        Assert.Equal(steady.Faults, first.Faults);
        var episode = Assert.Single(upgraded.Add(rows[501..]).Episodes);
        Assert.Equal((DateTime.UnixEpoch.AddSeconds(start), "Site1;Site2"), (episode.Start, episode.SubstationNames));
        Assert.Equal(method == DetectionMethod.Confirmed, episode.End is not null);
    }

    /// <summary>The file is what the library of format 2 saved after the first 630 of these scans.</summary>
    [Fact]
    public void A_dip_of_format_2_goes_on_and_may_prove_a_loss()
    {
        var rows = Feed.Noise(1, 1000, 3, (scan, row) => (row[0], row[1]) = scan is >= 600 and < 800 ? (row[0] - 50, row[1] - 50) : (row[0], row[1]));
        var upgraded = new Feed(3) { Scan = 630 };
        Assert.True(upgraded.Detector.TryRestoreState(File.ReadAllBytes(Repository.PathOf("tests/OpcSyncIndex.Detection.Tests/Format2/Dip.state"))));

        var episode = Assert.Single(upgraded.Add(rows[630..]).Episodes);

        Assert.Equal((604, 600, EpisodeKind.Loss), (Plant.SecondsOf(episode.Start), Plant.SecondsOf(episode.Onset), episode.Kind));
        Assert.Equal(100, episode.SwingMw, tolerance: 2);
        Assert.InRange(Plant.SecondsOf(episode.End), 800, 840);
    }

    [Fact]
    public void A_detector_restored_during_slow_episodes_gives_the_same_bits()
    {
        var plant = new Plant(3).Busy(3).With(Plant.Ramp(300, 100), 30, [0, 1]).With(_ => 1, -70, [1, 2], 700, 900);
        var (steady, restarted) = (new Feed(3), new Feed(3));
        foreach (var (scan, row) in plant.With(Plant.Wave(150), 40, [0, 2], 1650).Rows(2400).Index())
        {
            if (scan % 7 == 0)
            {
                var state = restarted.Detector.SaveState();
                restarted = new Feed(3) { Scan = scan };
                Assert.True(restarted.Detector.TryRestoreState(state));
            }
            Assert.Equal(Everything(steady.Add(row).Last), Everything(restarted.Add(row).Last));
        }
        Assert.Equal([EpisodeKind.Ramp, EpisodeKind.Loss, EpisodeKind.Cycle], steady.Episodes.Select(episode => episode.Kind));
    }

    [Fact]
    public void A_damaged_or_foreign_state_is_refused_and_changes_nothing()
    {
        var detector = new Feed(3).Add(Feed.Noise(1, 120, 3)).Detector;
        var state = detector.SaveState();
        byte[] flipped = [.. state];
        flipped[500] ^= 1;

        Assert.All([flipped, state[..^9], [], new Feed(4).Detector.SaveState(), new Feed(3, new() { ScanSeconds = 2 }).Detector.SaveState()],
            other => Assert.False(detector.TryRestoreState(other)));
        Assert.Equal(state, detector.SaveState());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void A_scan_without_an_episode_allocates_nothing(int tags)
    {
        var rows = Feed.Noise(1, 400, tags);
        var detector = new Feed(tags).Add(rows[..200]).Detector;

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var scan = 200; scan < rows.Length; scan++)
            detector.Process(DateTime.UnixEpoch.AddSeconds(scan), rows[scan]);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static object?[] Everything(ScanResult scan) =>
    [
        scan.State, scan.Quality, scan.SynchronizationIndex, scan.CorrelationIndex, scan.Baseline, scan.Cusum, scan.Evidence, scan.AggregateSwing,
        scan.ReserveImpact, scan.Transition, scan.Episode?.Summary, scan.Episode?.Start, scan.Episode?.Onset, .. scan.OpenViolations, scan.Ramp[0], .. scan.Faults, .. scan.Participation.ToArray().Cast<object>(),
    ];
}
