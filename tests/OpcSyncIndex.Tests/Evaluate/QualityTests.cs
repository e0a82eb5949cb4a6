using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Evaluation.Paper;

namespace OpcSyncIndex.Tests.Evaluate;

public sealed class QualityTests
{
    [Fact]
    public void The_confirmed_alarm_meets_its_targets_on_the_load_model()
    {
        var runs = Scenarios.ForAlarms(seed: 11, hours: 10).Select(trial => (Trial: trial, Alarms: AlarmLog.Of(trial, new()))).ToList();
        var scores = runs.ToDictionary(run => run.Trial.Name, run => Score.Of([run]));

        Assert.InRange(Score.Of(runs).FalseAlarmsPerDay, 0, 2);
        Assert.InRange(scores["rough"].Detected, 0.85, 1);
        Assert.Equal(1, scores["sustained"].Detected);

        // A false alarm can come during an episode too, and then counts as a repeat.
        Assert.InRange(scores["sustained"].Repeats + scores["sustained"].FalseAlarms, 0, 1);
        Assert.InRange(scores["episodes"].MedianDelaySeconds, 0, 8);
        Assert.InRange(scores["episodes"].MedianClearSeconds, 0, 30);
        foreach (var name in new[] { "episodes", "wide" })
        {
            Assert.InRange(scores[name].Detected, 0.93, 1);
            Assert.InRange(scores[name].SubstationsExact, 0.95, 1);
        }
    }

    [Fact]
    public void The_confirmed_alarm_meets_its_targets_in_field_conditions()
    {
        var trials = FieldScenarios.Of(seed: 11, hours: 24).Where(trial => trial.ScanSeconds == 1 || trial.Name == "polled");
        var runs = trials.AsParallel().Select(trial => (Trial: trial, Alarms: AlarmLog.Of(trial, new()))).ToList();
        Score ScoreOf(params string[] names) => Score.Of(runs.Where(run => names.Contains(run.Trial.Name)));

        Assert.InRange(ScoreOf("plain", "steady", "calm").Detected, 0.96, 1);
        foreach (var name in new[] { "polled", "late", "wandering", "smooth", "standing" })
            Assert.InRange(ScoreOf(name).Detected, 0.92, 1);
        Assert.InRange(ScoreOf("tenants").Detected, 0.85, 1);
        Assert.InRange(ScoreOf("everything").Detected, 0.85, 1);
        Assert.InRange(Score.Of(runs).FalseAlarmsPerDay, 0, 2);
        Assert.All(runs, run => Assert.InRange(Score.Of([run]).FalseAlarmsPerDay, 0, 4));
        Assert.InRange(Score.Of(runs).SubstationsExact, 0.85, 1);

        var plain = ScoreOf("plain");
        Assert.InRange(plain.KindRight, 0.95, 1);
        Assert.InRange(plain.MedianOnsetErrorSeconds, 0, 5);
        Assert.InRange(plain.MedianPeriodError, 0, 0.05);
        Assert.InRange(plain.MedianSwingError, 0, 0.2);
    }

    [Fact]
    public void The_false_alarm_setting_governs_the_rate()
    {
        var quiet = Scenarios.ForAlarms(seed: 12, hours: 8)[0];
        double Rate(double setting) => Score.Of([(quiet, AlarmLog.Of(quiet, new() { FalseAlarmsPerDay = setting }))]).FalseAlarmsPerDay;

        Assert.Equal(0, Rate(0.1));
        Assert.InRange(Rate(100), 10, 100);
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
}
