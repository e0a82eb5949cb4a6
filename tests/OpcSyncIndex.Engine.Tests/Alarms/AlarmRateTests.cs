using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Engine.Tests.Alarms;

public sealed class AlarmRateTests
{
    private static readonly DateTime T0 = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void No_input_raises_a_delayed_alarm_three_times_in_a_minute()
    {
        var (random, debounce, raised, input) = (new Random(1), new Debounce(TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(5)), new List<int>(), false);
        for (var second = 0; second < 200_000; second++)
        {
            input ^= random.Next(input ? 4 : 30) == 0;
            if (debounce.Update(input, T0.AddSeconds(second)) && debounce.IsOn)
                raised.Add(second);
        }

        Assert.True(raised.Count > 1000);
        Assert.All(raised.Zip(raised.Skip(2)), three => Assert.True(three.Second - three.First > 60));
    }

    [Fact]
    public void A_month_with_an_episode_or_a_fault_every_two_hours_stays_far_inside_an_operators_budget()
    {
        const int Days = 30;
        var model = new LoadModel(new() { Events = [.. LoadModelOptions.Episodes, .. LoadModelOptions.Confounders], SpacingSeconds = 7200 });
        var detector = new Detector(model.Substations, new());
        var (episode, telemetry, swing) = (new EpisodeWatch("North", EpisodeWatch.Initial), new TelemetryWatch("North", TelemetryWatch.Initial), new SwingWatch("North", SwingWatch.Initial));
        var settings = new GroupSettings { SwingLimitMw = 150 };
        Watch[] watches = [episode, telemetry, swing];
        var (raised, power) = (new HashSet<(int Watch, DateTime Since)>(), new double[3]);
        for (var second = 0; second < Days * 86_400; second++)
        {
            model.Next(power);
            var scan = detector.Process(T0.AddSeconds(second), power);
            episode.Observe(scan);
            telemetry.Observe(scan.Time, new([.. scan.Faults.Select(fault => fault.Summary)], IsBlind: false));
            swing.Observe(scan, settings);
            for (var watch = 0; watch < watches.Length; watch++)
            {
                if (watches[watch].Report.IsActive)
                    raised.Add((watch, watches[watch].Report.Since));
            }
        }

        Assert.Equal(3, raised.DistinctBy(alarm => alarm.Watch).Count());
        Assert.InRange(raised.Count / (double)Days, 4, 30);
        Assert.All(raised.CountBy(alarm => alarm.Since.Ticks / TimeSpan.FromMinutes(10).Ticks), window => Assert.True(window.Value <= 5));
    }

    [Fact]
    public void A_missed_scan_does_not_clear_a_slow_swing()
    {
        var settings = new GroupSettings { SwingLimitMw = 50, Detector = new() { SwingSeconds = 60 } };
        var (detector, swing) = (new Detector(["a", "b"], settings.Detector), new SwingWatch("North", SwingWatch.Initial));
        foreach (var second in Enumerable.Range(0, 300).Where(second => second != 122))
        {
            swing.Observe(detector.Process(T0.AddSeconds(second), [second / 30 % 2 * 100, 1]), settings);
            Assert.Equal(second >= 32, swing.Report.IsActive);
        }
    }

    [Fact]
    public void Severity_rises_with_the_reserve_impact() =>
        Assert.Equal<ushort>([400, 450, 550, 700, 1000], new[] { 0, 1, 10, 100, 1e9 }.Select(EpisodeWatch.SeverityOf));

    [Theory]
    [InlineData(DetectorState.Monitoring, 1, true, 255)]
    [InlineData(DetectorState.Learning, 1, true, 200)]
    [InlineData(DetectorState.Monitoring, 1, false, 190)]
    [InlineData(DetectorState.Degraded, 0.5, true, 100)]
    [InlineData(DetectorState.NoData, 0, true, 1)]
    public void ServiceLevel_tells_healthy_from_degraded_from_blind(DetectorState state, double goodShare, bool isWell, int expected) =>
        Assert.Equal(expected, ServiceLevel.Of([new(state, goodShare)], isWell));
}
