using static OpcSyncIndex.Detection.Megawatts;
using static OpcSyncIndex.Reports.Wording;

namespace OpcSyncIndex.Reports;

/// <summary>The <see cref="Summary"/> of one group, as the opening of a report.</summary>
internal static class SummarySections
{
    private const string NoLimit = "no limit";

    public static void AddTo(ReportDocument page, Summary summary)
    {
        if (summary.Days.Count == 0)
            return;
        page.Heading("By day (UTC)").Table(
            ["Day", "Episodes", "In episodes", "Largest (MW)", "Violations"],
            summary.Days.Select(day => (string[])
            [
                Day(day.Day), Count(day.Episodes), Duration(day.EpisodeSeconds), UnlessZero(day.LargestMw),
                summary.HasLimits ? Count(day.Violations) : NoLimit,
            ]));
        page.Paragraph("'In episodes' is the time for which the alarm stood. Where episodes overlap, it counts once.");
        page.Heading("By substation").Table(
            ["Substation", "Episodes", "In episodes", "Largest part (MW)", "Swing violations", "Ramp violations"],
            summary.Substations.Select(one => (string[])
            [
                one.Name, Count(one.Episodes), Duration(one.EpisodeSeconds), UnlessZero(one.LargestPartMw),
                one.HasSwingLimit ? Count(one.SwingViolations) : NoLimit,
                one.HasRampLimit ? Count(one.RampViolations) : NoLimit,
            ]));
        if (summary.Violations > 0)
            AddViolations(page, summary);
        if (summary.Episodes > 0)
            AddEpisodes(page, summary);
    }

    private static string UnlessZero(double megawatts) => megawatts > 0 ? Text(megawatts) : "";

    private static void AddViolations(ReportDocument page, Summary summary) => page.Heading("Worst violations").Table(
        ["Peak (MW)", "Limit (MW)", "Substation", "Rule", "Start (UTC)", "Duration"],
        summary.WorstViolations.Select(worst => worst.Violation).Select(one => (string[])
        [
            Text(one.PeakMw), Text(one.LimitMw), one.Substation, one.Rule.ToString().ToLowerInvariant(),
            Time(one.Start), Duration((one.End - one.Start).TotalSeconds),
        ]));

    private static void AddEpisodes(ReportDocument page, Summary summary)
    {
        page.Heading("Largest episodes").Table(
            ["Peak swing (MW)", "Onset (UTC)", "Finish", "Duration", "What"],
            summary.WorstEpisodes.Select(one => (string[])
            [
                Text(one.SwingMw), Time(one.Onset), TimeAfter(one.Onset, one.Finish), Duration(one.Onset, one.Finish),
                one.Summary,
            ]));
        if (summary.Pairs.Count == 0)
            return;
        page.Heading("Most often together").Table(
            ["Substation", "With", "Episodes", "In episodes"],
            summary.Pairs.Select(pair => (string[])[pair.First, pair.Second, Count(pair.Episodes), Duration(pair.EpisodeSeconds)]));
    }
}
