using System.Globalization;
using System.Text;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Evaluation.Chance;
using OpcSyncIndex.Evaluation.Reports;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Tests.Evaluate;

/// <summary><c>evaluate</c> without a list, against load models whose truth is known.</summary>
public sealed class SlidingTests : IDisposable
{
    private const int Day = 86_400;

    private static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_slid_copy_has_each_loads_own_changes_and_no_seam()
    {
        const int Scans = 5000;
        using var spool = new ScanSpool(substations: 3, scanSeconds: 1);
        for (var scan = 0; scan < Scans; scan++)
            spool.Add(Start.AddSeconds(scan), [scan, 2 * scan, 3 * scan]);
        var copy = SlidCopy.Of(spool, new Random(1));
        double[] last = new double[3], next = new double[3];
        copy.Next(last);

        Assert.All([last[0] - last[1] / 2, last[1] / 2 - last[2] / 3], apart => Assert.InRange(Math.Abs(apart), Scans / 6, Scans * 5 / 6));
        for (var scan = 0; scan < 3 * Scans; scan++)
        {
            copy.Next(next);
            Assert.All([0, 1, 2], at => Assert.Contains(next[at] - last[at], (double[])[0, at + 1]));
            next.CopyTo(last, 0);
        }
    }

    [Fact]
    public void The_rate_on_slid_copies_of_a_day_with_episodes_is_that_of_fresh_days_without()
    {
        var options = new DetectorOptions { FalseAlarmsPerDay = 1000 };
        var slid = WithSlid(Fleet(1, FleetEvent.Job, Day), options, one => new FalseAlarms(one, days: 2, new Random(1), _ => { }));
        var fresh = Enumerable.Range(2, 8).AsParallel().Sum(seed => AlarmsOn(Fleet(seed, FleetEvent.None, Day / 4), options).Count) / 2.0;

        Assert.InRange(fresh, 25, 1000);
        Assert.InRange(slid.InForce.PerDay / fresh, 0.7, 1.4);
        Assert.Equal(2, slid.InForce.Days, 0.01);
    }

    [Fact]
    public void Sites_with_bursts_of_the_same_cycle_are_far_over_budget()
    {
        var random = new Random(2);
        var scans = Enumerable.Range(0, Day / 4).Select(_ => Enumerable.Range(0, 8).Select(site => 100 + 13 * site + random.NextDouble()).ToArray()).ToList();
        for (var burst = 0; burst < 8 * 18; burst++)
        {
            var start = random.Next(scans.Count - 120);
            for (var second = 0; second < 120; second++)
                scans[start + second][burst % 8] += second % 12 < 6 ? 20 : 0;
        }

        var rate = WithSlid(scans, new DetectorOptions(), slid => new FalseAlarms(slid, days: 0.75, new Random(1), _ => { })).InForce;

        Assert.True(rate.Exceeds(rate.Budget), $"{rate.PerDay} a day");
    }

    [Fact]
    public async Task A_record_far_over_budget_is_called_so_and_a_seed_repeats()
    {
        // Now and then each site has a burst of the same cycle, which the paper's alarm takes for an episode.
        var random = new Random(1);
        var burstEnds = new int[3];
        double Load(int second, int site)
        {
            if (second >= burstEnds[site] && random.Next(600) == 0)
                burstEnds[site] = second + 60;
            return 100 + 17 * site + random.NextDouble() + (second < burstEnds[site] && (burstEnds[site] - second) % 20 < 10 ? 20 : 0);
        }

        var file = Write([.. Enumerable.Range(0, 3000).Select(second => new[] { Load(second, 0), Load(second, 1), Load(second, 2) })], scanSeconds: 6);
        string[] command = ["evaluate", file, "--days", "0.5", "--method", "paper", "--calibration", "300", "--out"];

        var (status, output, _) = await Cli.CaptureAsync([.. command, _folder["a"]]);
        await Cli.CaptureAsync([.. command, _folder["b"]]);

        Assert.Equal(0, status);
        Assert.Matches(@"^On these 3 sites, chance raises [\d.]+ alarms a day \(at most [\d.]+\). That is over budget", output);
        Assert.Matches("verdict abnormal", File.ReadAllText(_folder["a/evaluation.html"]));
        Assert.Matches(@"^budget_per_day,days,alarms,alarms_per_day,upper_per_day\n1,0\.[45]", File.ReadAllText(_folder["a/false-alarms.csv"]));
        Assert.Matches(@"^kind,period_s,swing_mw,trials,found,median_delay_s\ncycle,12,", File.ReadAllText(_folder["a/sensitivity.csv"]));
        Assert.All(["false-alarms.csv", "sensitivity.csv"], name => Assert.Equal(File.ReadAllText(_folder[$"a/{name}"]), File.ReadAllText(_folder[$"b/{name}"])));
    }

    [Fact]
    public void The_sensitivity_is_that_of_real_episodes_of_the_same_size()
    {
        const int Spacing = 1500;
        var options = new DetectorOptions();
        var cycle = Pattern.AllFor(1).First(pattern => pattern.PeriodSeconds == 12);
        double[] sizes = [2, 8, 32];
        var measured = WithSlid(Fleet(1, FleetEvent.None, Day / 2), options, slid =>
        {
            var grounds = slid.RunAll(40, seed => new TrialGround(slid, cycle.CountedSeconds, new Random(seed)), _ => { });
            return Array.ConvertAll(sizes, size => grounds.Average(ground => ground.Try(cycle, size) is null ? 0 : 1));
        });

        var real = sizes.AsParallel().AsOrdered().Select(size =>
        {
            var scans = Fleet(2, FleetEvent.None, 42 * Spacing);
            int[] starts = [.. Enumerable.Range(2, 40).Select(slot => slot * Spacing)];
            foreach (var (start, second, site) in from start in starts from second in Enumerable.Range(0, 300) from site in (int[])[1, 2, 3] select (start, second, site))
                scans[start + second][(start / Spacing + site) % 4] += second % 12 < 6 ? size : 0;
            var alarms = AlarmsOn(scans, options);
            return starts.Average(start => alarms.Any(alarm => (alarm.Start - Start).TotalSeconds - start is >= 0 and <= 330) ? 1 : 0);
        }).ToList();

        Assert.InRange(measured[0], 0, 0.3);
        Assert.InRange(measured[^1], 0.9, 1);
        Assert.All(measured.Zip(real), shares => Assert.Equal(shares.Second, shares.First, 0.25));
    }

    [Fact]
    public async Task A_short_record_gets_no_figure_but_the_length_needed()
    {
        var (status, output, log) = await Cli.CaptureAsync(["evaluate", Write(Fleet(1, FleetEvent.None, 1200)), "--out", _folder["out"]]);

        Assert.Equal((2, ""), (status, output));
        Assert.Contains("it has 20 min 0 s of data, and these 4 substations need 1 h 0 min", log);
    }

    [Fact]
    public void The_bound_and_the_reach_are_what_their_definitions_give()
    {
        var sensitivity = new Sensitivity(Pattern.AllFor(1)[0], [new(2, 10, 0, double.NaN), new(4, 10, 3, 100), new(16, 10, 7, 50)]);

        Assert.Equal(-Math.Log(0.05) / 10, new ChanceRate(1, 10, []).UpperPerDay, 1e-6);
        Assert.Equal(8, sensitivity.Reach(0.5)!.Value.SwingMw, 1e-9);
        Assert.Null(sensitivity.Reach(0.9));
    }

    [Theory]
    [InlineData(12, 0, "1, 0,")]
    [InlineData(100, 5, "0.1, 0,")]
    [InlineData(100, 50, "1, 91,")]
    public void The_advice_brings_chance_alarms_within_the_budget(int atBudget, int atTenth, string expected)
    {
        static ChanceRate Rate(double budget, int alarms) =>
            new(budget, Days: 10, [.. Enumerable.Range(1, alarms).Select(megawatts => new ChanceAlarm([], megawatts, IsEcho: false))]);

        var advice = Advice.Of([Rate(0.1, atTenth), Rate(1, atBudget)], new DetectorOptions());

        Assert.Equal(expected, string.Join(' ', advice.Lines.Select(line => line.Split(' ')[1])));
    }

    private static List<double[]> Fleet(int seed, FleetEvent shared, int scans)
    {
        var model = new FleetModel(new() { Seed = seed, Sites = 4, Event = shared });
        var all = Enumerable.Range(0, scans).Select(_ => new double[4]).ToList();
        all.ForEach(scan => model.Next(scan));
        return all;
    }

    private static string[] NamesOf(List<double[]> scans) => [.. scans[0].Select((_, site) => $"Site{site}")];

    private static IReadOnlyList<Period> AlarmsOn(List<double[]> scans, DetectorOptions options) => AlarmLog.Of(
        new Trial("", NamesOf(scans), 1, scans.Count, [], () => scans.Select((powers, second) => new RecordedScan(Start.AddSeconds(second), powers))),
        options);

    private T WithSlid<T>(List<double[]> scans, DetectorOptions options, Func<SlidRecording, T> measure)
    {
        using var recording = Recording.Open([Write(scans)]);
        using var spool = new ScanSpool(recording.Names.Count, options.ScanSeconds);
        var setup = new GroupSetup(options);
        return measure(new SlidRecording(recording.Names, setup, spool, new RealRun(recording, setup, spool, _ => { }, default), default));
    }

    private string Write(List<double[]> scans, int scanSeconds = 1)
    {
        var text = new StringBuilder($"timestamp,{string.Join(',', NamesOf(scans))}\n");
        foreach (var (scan, powers) in scans.Index())
        {
            var cells = powers.Select(power => power.ToString("F2", CultureInfo.InvariantCulture));
            text.Append(CultureInfo.InvariantCulture, $"{Start.AddSeconds(scan * scanSeconds):O},{string.Join(',', cells)}\n");
        }
        return _folder.Write("export.csv", text.ToString());
    }
}
