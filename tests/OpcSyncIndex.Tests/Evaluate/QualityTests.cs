using OpcSyncIndex.Commands;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Evaluation.Paper;
using OpcSyncIndex.Simulation;

namespace OpcSyncIndex.Tests.Evaluate;

public sealed class QualityTests
{
    /// <summary>
    /// Counts are pooled over records, and each bound is about three standard errors from what the quality benchmark
    /// measures, so that any seed meets it. Set this variable to try one.
    /// </summary>
    private static readonly int Seed = int.TryParse(Environment.GetEnvironmentVariable("OPCSYNCINDEX_TEST_SEED"), out var seed) ? seed : 11;

    [Fact]
    public void The_confirmed_alarm_meets_its_targets_on_the_load_model()
    {
        var scoreOf = Run(Scenarios.ForAlarms(Seed, hours: 12));

        Assert.InRange(scoreOf().FalseAlarms, 0, 10);
        Assert.InRange(scoreOf().Repeats, 0, 4);
        Assert.InRange(scoreOf("episodes", "wide", "sustained").Detected, 0.95, 1);
        Assert.InRange(scoreOf("rough").Detected, 0.8, 1);
        Assert.InRange(scoreOf().SubstationsExact, 0.92, 1);
        Assert.InRange(scoreOf("episodes").MedianDelaySeconds, 0, 8);
        Assert.InRange(scoreOf("episodes").MedianClearSeconds, 0, 30);
    }

    [Fact]
    public void The_confirmed_alarm_meets_its_targets_in_field_conditions()
    {
        var scoreOf = Run(FieldScenarios.InField(Seed, hours: 24, (name, scanSeconds) => scanSeconds == 1 || name == "polled"));

        Assert.InRange(scoreOf().FalseAlarmsPerDay, 0, 2);
        Assert.InRange(scoreOf("plain", "steady", "calm", "late", "wandering", "smooth", "standing").Detected, 0.96, 1);
        Assert.InRange(scoreOf("polled", "everything").Detected, 0.88, 1);
        Assert.InRange(scoreOf("tenants").Detected, 0.6, 1);
        Assert.InRange(scoreOf().SubstationsExact, 0.92, 1);
        Assert.InRange(scoreOf().KindRight, 0.96, 1);
        Assert.InRange(scoreOf().MedianOnsetErrorSeconds, 0, 5);
        Assert.InRange(scoreOf().MedianPeriodError, 0, 0.03);
        Assert.InRange(scoreOf().MedianSwingError, 0, 0.1);
    }

    [Fact]
    public void The_confirmed_alarm_meets_its_targets_on_every_time_scale()
    {
        var scoreOf = Run(FieldScenarios.InFleets(Seed, hours: 24, (name, _) => name is not ("many" or "fleet")));
        var slow = scoreOf("ramp", "swell", "loss");
        var jobs = scoreOf("pausing", "holes", "interpolated", "mixed-rates", "steady-jobs");

        Assert.InRange(scoreOf().FalseAlarmsPerDay, 0, 2);
        Assert.InRange(slow.Detected, 0.93, 1);
        Assert.InRange(slow.KindRight, 0.9, 1);
        Assert.InRange(slow.MedianSwingError, 0, 0.08);
        Assert.InRange(scoreOf("loss").MedianClearSeconds, 0, 60);
        Assert.InRange(scoreOf("rounds").Repeats, 0, 1.3 * scoreOf("rounds").Episodes);
        Assert.InRange(jobs.Detected, 0.88, 1);
        Assert.InRange(jobs.SubstationsExact, 0.85, 1);
        Assert.InRange(jobs.Repeats, 0, 0.15 * jobs.Found);
    }

    [Fact]
    public void A_fleet_of_a_hundred_steady_jobs_keeps_the_budget() =>
        Assert.InRange(Run(FieldScenarios.InFleets(Seed, hours: 12, (name, _) => name == "fleet"))().FalseAlarms, 0, 3);

    [Fact]
    public void The_demo_shows_a_cycle_a_ramp_and_a_loss_and_each_clears_before_the_next()
    {
        var model = new LoadModel(DemoCommand.Loads);
        var detector = new Detector(model.Substations, new());
        var power = new double[model.Substations.Count];
        var shown = new List<EpisodeKind?>();
        for (var scan = 0; scan < 4 * 3600; scan++)
        {
            if (model.Next(power) is not null)
                Assert.Empty(detector.OpenEpisodes);
            foreach (var episode in detector.Process(DateTime.UnixEpoch.AddSeconds(scan), power).EndedEpisodes)
            {
                Assert.InRange((episode.Start - DateTime.UnixEpoch).TotalSeconds - model.LastEvent!.StartSeconds, 0, 45);
                shown.Add(episode.Kind);
            }
        }

        EpisodeKind?[] round = [EpisodeKind.Cycle, EpisodeKind.Ramp, EpisodeKind.Loss];
        Assert.Equal(Enumerable.Repeat(round, 15).SelectMany(kinds => kinds), shown.Take(45));
    }

    [Fact]
    public void The_false_alarm_setting_governs_the_rate()
    {
        var days = Enumerable.Range(Seed, 3).Select(seed => Scenarios.ForAlarms(seed, hours: 24)[0]).ToList();
        Score At(double setting) => Score.Of(days.Select(quiet => (quiet, AlarmLog.Of(quiet, new() { FalseAlarmsPerDay = setting }))));

        Assert.Equal(0, At(0.01).FalseAlarms);
        Assert.InRange(At(100).FalseAlarmsPerDay, 10, 100);
    }

    [Fact]
    public void Alarms_are_sorted_into_detections_repeats_and_false_ones()
    {
        static Period Between(int start, int? end, params string[] names) =>
            new(DateTime.UnixEpoch.AddSeconds(start), end is null ? null : DateTime.UnixEpoch.AddSeconds(end.Value), names);
        var trial = new Trial("", ["A", "B", "C"], 1, 43_200, [Between(100, 120, "A", "B"), Between(300, 320, "A", "C"), Between(500, 520, "B", "C")], () => []);

        var score = Score.Of([(trial, [Between(99, 101), Between(104, 110, "B", "A"), Between(150, 160), Between(308, 360, "A"), Between(551, null)])]);

        Assert.Equal((2 / 3.0, 4, 1), (score.Detected, score.FalseAlarmsPerDay, score.Repeats));
        Assert.Equal((6, 40, 0.5), (score.MedianDelaySeconds, score.MedianClearSeconds, score.SubstationsExact));
    }

    [Fact]
    public void The_area_under_the_curve_is_the_chance_that_a_positive_outranks_a_normal_window() =>
        Assert.Equal(4.5 / 6, new Roc([(0.9, true), (0.7, false), (0.5, true), (0.5, false), (0.1, false)]).Area, 1e-12);

    [Fact]
    public void The_cusum_is_rated_by_the_window()
    {
        (double Index, bool IsPositive)[] windows = [(0.45, false), (0.85, true), (0.85, true), (0.85, true), (0.35, false), (0.35, false), (0.35, true)];
        var test = new CusumTest([.. windows.Select(window => new LabelledWindow(default, window.Index, window.IsPositive, [], []))], baseline: 0.4);

        Assert.Equal(new CusumRates(1.05, DetectionRate: 0.25, FalseAlarmRate: 1 / 3.0, F1: 1 / 3.0, DetectedClusters: 1, LatencyScans: 2), test.At(1.05));
    }

    /// <summary>Runs the records, and gives the pooled score of those that are named, or of all.</summary>
    private static Scorer Run(IEnumerable<Trial> trials)
    {
        var runs = trials.AsParallel().Select(trial => (Trial: trial, Alarms: AlarmLog.Of(trial, new()))).ToList();
        return names => Score.Of(runs.Where(run => names.Length == 0 || names.Contains(run.Trial.Name)));
    }

    private delegate Score Scorer(params string[] names);
}
