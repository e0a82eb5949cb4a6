namespace OpcSyncIndex.Detection.Tests;

public sealed class BandTests
{
    private static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly FrequencyBand InterArea = new() { Name = "InterArea", FromHz = 0.2, ToHz = 0.3, LimitMw = 10 };

    [Theory]
    [InlineData(1, 0.2, 0.3)]
    [InlineData(1, 0.01, 0.2)]
    [InlineData(1, 0.1, 0.5)]
    [InlineData(1, 0.002, 0.004)]
    [InlineData(4, 0.02, 0.05)]
    [InlineData(0.1, 0.7, 2)]
    public void A_sine_reads_its_peak_to_peak_inside_and_little_an_octave_outside(double scanSeconds, double from, double to)
    {
        var above = 2 * to * scanSeconds < 0.5 ? 2 * to : from / 2;
        double[] hertz = [(from + to) / 2, Math.Sqrt(from * to), from / 2, above];
        var band = new FrequencyBand { Name = "B", FromHz = from, ToHz = to };
        var detector = new Detector(["A", "B", "C", "D"], new() { ScanSeconds = scanSeconds }) { Bands = [band] };
        var settled = Math.Max(180, 20 / from);

        for (var scan = 0; scan * scanSeconds < 1.5 * settled; scan++)
        {
            var seconds = scan * scanSeconds;
            var reading = detector.Process(Start.AddSeconds(seconds), [.. hertz.Select(one => Sine(20, one, seconds))]).Bands[0];
            if (seconds < settled)
                continue;
            Assert.All(reading.Amplitudes[..2].ToArray(), amplitude => Assert.InRange(amplitude, 19, 21));
            Assert.All(reading.Amplitudes[2..].ToArray(), amplitude => Assert.InRange(amplitude, 0, 1));
        }
    }

    [Fact]
    public void A_small_swing_shows_behind_a_large_cycle_and_opposite_loads_cancel_in_the_sum()
    {
        var scan = Run(NewDetector(InterArea), 0, 300, second => [Sine(12, 0.25, second) + Sine(80, 1 / 22.0, second), Sine(-8, 0.25, second)]);

        Assert.Equal(4, scan.Bands[0].AggregateAmplitude, 0.2);
        var violation = Assert.Single(scan.OpenViolations);
        Assert.Equal(("A", "band:InterArea"), (violation.Substation, violation.RuleName));
        Assert.Equal(12, violation.PeakMw, 0.6);
    }

    [Fact]
    public void A_tag_that_updates_too_seldom_is_uncertain()
    {
        var band = Run(NewDetector(InterArea), 0, 300, second => [Sine(9, 0.07, second), Sine(9, 0.07, second / 4 * 4)]).Bands[0];

        Assert.Equal((true, false), (band.IsCertain(0), band.IsCertain(1)));
    }

    [Fact]
    public void A_load_that_returns_at_another_level_breaks_no_limit()
    {
        var detector = NewDetector(InterArea);
        Run(detector, 0, 200, second => [100, second < 100 ? 100 : double.NaN]);
        Assert.True(double.IsNaN(Run(detector, 200, 230, _ => [100, 900]).Bands[0].Amplitudes[1]));

        var scan = Run(detector, 1000, 1070, _ => [500, 200]);

        Assert.Equal([0, 0], scan.Bands[0].Amplitudes.ToArray());
        Assert.Empty(scan.OpenViolations);
    }

    [Fact]
    public void A_saved_state_goes_on_with_the_same_bands_and_loads_with_others()
    {
        static double[] Loads(int second) => [Sine(12, 0.25, second), Sine(3, 0.03, second)];
        var slow = new FrequencyBand { Name = "Slow", FromHz = 0.02, ToHz = 0.05 };
        var saved = NewDetector(slow, InterArea);
        Run(saved, 0, 300, Loads);
        Detector[] restored = [NewDetector(InterArea), NewDetector(), NewDetector(InterArea with { FromHz = 0.1 })];

        Assert.All(restored, detector => Assert.True(detector.TryRestoreState(saved.SaveState())));
        Assert.True(NewDetector(InterArea).TryRestoreState(restored[1].SaveState()));
        var expected = Run(saved, 300, 310, Loads);
        var same = Run(restored[0], 300, 310, Loads);
        Assert.Equal(expected.Bands[1].Amplitudes, same.Bands[0].Amplitudes);
        Assert.Equal(expected.OpenViolations, same.OpenViolations);
        Assert.Empty(Run(restored[2], 300, 310, Loads).OpenViolations);
    }

    [Fact]
    public void A_band_beyond_half_the_scan_rate_is_refused() =>
        Assert.Contains("half the scan rate", Assert.Throws<ArgumentException>(() => NewDetector(InterArea with { ToHz = 0.6 })).Message);

    private static Detector NewDetector(params FrequencyBand[] bands) => new(["A", "B"], new()) { Bands = bands };

    private static double Sine(double peakToPeak, double hertz, double seconds) =>
        100 + peakToPeak / 2 * Math.Sin(2 * Math.PI * hertz * seconds + 0.3);

    private static ScanResult Run(Detector detector, int from, int to, Func<int, double[]> loads) =>
        Enumerable.Range(from, to - from).Select(second => detector.Process(Start.AddSeconds(second), loads(second))).ToList()[^1];
}
