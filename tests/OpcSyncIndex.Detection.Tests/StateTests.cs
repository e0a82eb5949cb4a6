namespace OpcSyncIndex.Detection.Tests;

public sealed class StateTests
{
    [Theory]
    [InlineData(DetectionMethod.Confirmed, 4)]
    [InlineData(DetectionMethod.Confirmed, 35)]
    [InlineData(DetectionMethod.Paper, 4)]
    public void A_detector_restored_at_any_scan_gives_the_same_bits(DetectionMethod method, int tags)
    {
        var options = new DetectorOptions { Method = method, CalibrationScans = 150 };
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
        Assert.InRange(steady.Detector.SaveState().Length / tags, 0, 10_000);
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
        scan.ReserveImpact, scan.Transition, scan.Episode?.Summary, scan.Episode?.Start, .. scan.Faults, .. scan.Participation.ToArray().Cast<object>(),
    ];
}
