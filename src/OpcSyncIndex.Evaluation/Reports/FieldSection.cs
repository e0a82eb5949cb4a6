using OpcSyncIndex.Evaluation.Alarms;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation.Reports;

internal static class FieldSection
{
    public static Section Of(IReadOnlyList<(Trial Trial, IReadOnlyList<Period> Alarms)> runs) => new(
        "Confirmed in field conditions",
        "Jobs have periods of their own, and episodes last minutes. From pausing on, an alarm counts until 90 s after its episode. "
        + "The errors of onset, period and MW are medians.",
        ["Record", "Scan (s)", "Episodes", .. AlarmSections.ScoreHeader, "Kind right", "Onset off (s)", "Period off", "MW off"],
        [.. runs.Select(run => Row(run.Trial, Score.Of([run])))]);

    private static string[] Row(Trial trial, Score score) =>
    [
        trial.Name,
        Cell(trial.ScanSeconds, "0"),
        Cell(score.Episodes, "0"),
        .. AlarmSections.Cells(score),
        Cell(score.KindRight, "0%"),
        Cell(score.MedianOnsetErrorSeconds, "0.#"),
        Cell(score.MedianPeriodError, "0.0%"),
        Cell(score.MedianSwingError, "0%"),
    ];
}
