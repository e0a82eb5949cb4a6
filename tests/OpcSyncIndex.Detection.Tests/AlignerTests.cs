namespace OpcSyncIndex.Detection.Tests;

public sealed class AlignerTests
{
    private static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void A_scan_takes_the_newest_sample_not_after_it_and_closes_when_every_tag_has_passed_it()
    {
        var aligner = Aligner(new(), (0, 0.2, 1), (1, 0.3, 10), (0, 0.9, 2), (0, 1.1, 3));
        Assert.Empty(Take(aligner, now: 1.2));

        aligner.Add(1, At(1), 20);
        Assert.Equal([(1, 2, 20)], Take(aligner, now: 1.2));
    }

    [Fact]
    public void A_silent_tag_holds_a_scan_only_for_the_longest_delay()
    {
        var aligner = Aligner(new() { MaxHoldSeconds = 1.5 }, (0, 0, 1), (1, 0, 10), (0, 1, 2), (0, 2, 3));

        Assert.Equal([(0, 1, 10)], Take(aligner, now: 2.9));
        Assert.Equal([(1, 2, 10), (2, 3, double.NaN)], Take(aligner, now: 4));
    }

    [Fact]
    public void A_late_sample_is_counted_and_stands_for_later_scans()
    {
        var aligner = Aligner(new(), (0, 0, 1), (1, 0, 10));
        Take(aligner, now: 3);

        aligner.Add(1, At(0.5), 20);

        Assert.Equal([(2, 1, 20)], Take(aligner, now: 4));
        Assert.Equal(1, aligner.LateSamples);
    }

    [Fact]
    public void The_order_of_arrival_does_not_change_recorded_scans()
    {
        var random = new Random(1);
        var samples = Enumerable.Range(0, 200).Select(k => (Tag: k % 2, Seconds: random.Next(50_000) / 1000.0, Value: (double)k)).DistinctBy(sample => sample.Seconds).ToArray();
        var (aligner, values) = (Aligner(new(), samples), new double[2]);

        var scans = 0;
        for (; aligner.TryTakeThrough(At(50), out var time, values); scans++)
        {
            double Newest(int tag) => samples.Where(sample => sample.Tag == tag && At(sample.Seconds) <= time)
                .OrderBy(sample => sample.Seconds).Select(sample => sample.Value).LastOrDefault(double.NaN);
            Assert.Equal([Newest(0), Newest(1)], values);
        }
        Assert.Equal(50, scans);
    }

    [Fact]
    public void An_offset_corrects_a_lag() =>
        Assert.Equal([(0, 1, 10)], Take(Aligner(new() { TimeOffsetSeconds = [0, -4] }, (0, 0, 1), (1, 4, 10)), now: 4));

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public void Scans_jump_with_the_clock_and_none_is_made_up(double jump)
    {
        var aligner = Aligner(new(), (0, 0, 1), (1, 0, 10));
        Take(aligner, now: 0);

        aligner.Add(0, At(jump), 2);
        aligner.Add(1, At(jump), 20);
        var scans = Take(aligner, now: jump);
        aligner.Add(0, At(jump + 1), 3);
        aligner.Add(1, At(jump + 1), 30);
        scans.AddRange(Take(aligner, now: jump + 1));

        Assert.Equal([jump, jump + 1], scans.Select(scan => scan.Seconds));
        Assert.Equal((jump + 1, 3, 30), scans[^1]);
    }

    [Fact]
    public void Samples_past_the_limit_are_lost_and_read_as_bad()
    {
        var aligner = Aligner(new() { MaxPendingScans = 2 }, (1, 0, 10), (0, 0, 1), (0, 1, 2), (0, 2, 3));

        Assert.Equal([(0, double.NaN, 10), (1, 2, 10)], Take(aligner, now: 3));
        Assert.Equal(1, aligner.LostSamples);
    }

    private static DateTime At(double seconds) => Start.AddMilliseconds(Math.Round(seconds * 1000));

    private static ScanAligner Aligner(AlignerOptions options, params (int Tag, double Seconds, double Value)[] samples)
    {
        var aligner = new ScanAligner(2, options);
        foreach (var (tag, seconds, value) in samples)
            aligner.Add(tag, At(seconds), value);
        return aligner;
    }

    private static List<(double Seconds, double First, double Second)> Take(ScanAligner aligner, double now)
    {
        var (scans, values) = (new List<(double, double, double)>(), new double[2]);
        while (aligner.TryTake(At(now), out var time, values))
            scans.Add(((time - Start).TotalSeconds, values[0], values[1]));
        return scans;
    }
}
