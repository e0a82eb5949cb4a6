using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Reports;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation.Reports;

internal static class AlarmSections
{
    public static readonly string[] ScoreHeader =
        ["Found", "Detected", "False", "False a day", "Delay (s)", "Clear (s)", "Named exactly", "Repeats"];

    public static Section AsSet(IReadOnlyList<TrialRun> runs) => new(
        "Alarms against the true episodes",
        "An alarm counts if it names one of an episode's substations, and is raised between its start and 30 s after "
        + "its end. Delay and time to clear are medians; Infinity is never.",
        ["Record", "Method", "Episodes", .. ScoreHeader],
        [
            .. from method in Enum.GetValues<Method>()
               from run in runs
               let score = Score.Of([(run.Trial, AlarmsOf(run, method))])
               select (string[])[run.Trial.Name, NameOf(method), Cell(score.Episodes, "0"), .. Cells(score)],
        ]);

    public static Section AtEqualRates(IReadOnlyList<Comparison> comparisons) => new(
        "At equal false-alarm rates",
        "Confirmed runs at three settings. "
        + "The others get, after the fact, the threshold that detects most without more false alarms.",
        ["Substations", "Method", "Setting", .. ScoreHeader],
        [
            .. from comparison in comparisons
               from confirmed in comparison.Outcomes.Where(outcome => outcome.Method == Method.Confirmed)
               from method in Enum.GetValues<Method>()
               let outcome = method == Method.Confirmed
                   ? confirmed
                   : comparison.Best(method, confirmed.Score.FalseAlarmsPerDay)
               select (string[])
                   [Cell(comparison.Substations, "0"), NameOf(method), SettingOf(outcome), .. Cells(outcome.Score)],
        ])
    {
        Figures = [.. comparisons.Where(comparison => comparison.Outcomes[0].Score.Episodes > 0).Select(TradeOff)],
    };

    private static (Figure, string) TradeOff(Comparison comparison)
    {
        var series = Enum.GetValues<Method>().Select(method => CurveOf(method, comparison));
        var falseAlarms = new Axis("False alarms a day", Logarithmic: true);
        return (
            new XyFigure(falseAlarms, new Axis("Detected (%)", 0, 102), [.. series]),
            $"Detection against false alarms, {comparison.Substations} substations. "
            + "A setting with no false alarm is drawn at 0.1.");
    }

    private static Series CurveOf(Method method, Comparison comparison)
    {
        var scores = comparison.Outcomes.Where(outcome => outcome.Method == method).Select(outcome => outcome.Score);

        // A lower threshold can join alarms and so lower the count; only settings that no other one beats are drawn.
        if (method != Method.Confirmed)
            scores = scores.Select(score => comparison.Best(method, score.FalseAlarmsPerDay).Score);
        var drawn = scores.Distinct().OrderBy(score => score.FalseAlarmsPerDay).ToList();
        var style = method switch
        {
            Method.Confirmed => SeriesStyle.Points,
            Method.Paper => SeriesStyle.Line,
            _ => SeriesStyle.Dashed,
        };
        return new Series(
            NameOf(method),
            drawn.ConvertAll(score => Math.Max(0.1, score.FalseAlarmsPerDay)),
            drawn.ConvertAll(score => 100 * score.Detected),
            style);
    }

    private static IReadOnlyList<Period> AlarmsOf(TrialRun run, Method method) => method switch
    {
        Method.Confirmed => run.Confirmed[0],
        Method.Paper => run.Paper,
        _ => run.Subspace.Alarms,
    };

    private static string NameOf(Method method) =>
        method == Method.SubspaceCusum ? "Subspace-CUSUM" : method.ToString();

    private static string SettingOf(Outcome outcome)
    {
        if (outcome.Method == Method.Confirmed)
            return $"{Cell(outcome.Setting, "0.####")} a day";
        var format = outcome.Setting < 100 ? "G3" : "0";
        return $"h = {Cell(outcome.Setting, format)}";
    }

    public static string[] Cells(Score score) =>
    [
        score.Episodes > 0 ? Cell(score.Found, "0") : "", Cell(score.Detected, "0.0%"),
        Cell(score.FalseAlarms, "0"), Cell(score.FalseAlarmsPerDay, "0.0"), Cell(score.MedianDelaySeconds, "0.#"),
        Cell(score.MedianClearSeconds, "0"), Cell(score.SubstationsExact, "0.0%"),
        score.Episodes > 0 ? Cell(score.Repeats, "0") : "",
    ];
}
