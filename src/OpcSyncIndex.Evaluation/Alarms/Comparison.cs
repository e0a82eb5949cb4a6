namespace OpcSyncIndex.Evaluation.Alarms;

internal enum Method { Confirmed, Paper, SubspaceCusum }

/// <summary>A method's score at one setting: false alarms a day for Confirmed, a threshold for the others.</summary>
internal sealed record Outcome(Method Method, double Setting, Score Score);

/// <summary>The three methods on trials of one group size, over the whole range of their settings.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<TrialRun> runs, IReadOnlyList<double> falseAlarmSettings)
    {
        Substations = runs[0].Trial.Substations.Count;
        Score ConfirmedScore(int setting) => Score.Of(runs.Select(run => (run.Trial, run.Confirmed[setting])));
        Outcomes =
        [
            .. falseAlarmSettings.Select((rate, i) => new Outcome(Method.Confirmed, rate, ConfirmedScore(i))),
            .. Sweep(Method.Paper, runs, run => run.PaperSweep),
            .. Sweep(Method.SubspaceCusum, runs, run => run.Subspace.Sweep),
        ];
    }

    public int Substations { get; }

    public IReadOnlyList<Outcome> Outcomes { get; }

    /// <summary>
    /// The method's best detection within a false-alarm rate. The threshold is chosen after the fact, in that method's
    /// favour.
    /// </summary>
    public Outcome Best(Method method, double falseAlarmsPerDay) => Outcomes
        .Where(outcome => outcome.Method == method && outcome.Score.FalseAlarmsPerDay <= falseAlarmsPerDay)
        .OrderByDescending(outcome => outcome.Score.Detected).ThenBy(outcome => outcome.Setting).First();

    /// <summary>A sweep may be scaled to each record's own calibration; the setting shown is then the mean.</summary>
    private static IEnumerable<Outcome> Sweep(
        Method method, IReadOnlyList<TrialRun> runs, Func<TrialRun, CusumAlarm[]> sweep) =>
        sweep(runs[0]).Select((_, step) => new Outcome(
            method,
            runs.Average(run => sweep(run)[step].Threshold),
            Score.Of(runs.Select(run => (run.Trial, sweep(run)[step].Alarms)))));
}
