using static OpcSyncIndex.Detection.Megawatts;
using static OpcSyncIndex.Reports.Wording;

namespace OpcSyncIndex.Reports;

/// <summary>The <see cref="Summary"/> of one group, as the opening of a report.</summary>
internal static class SummarySections
{
    private const string NoLimit = "no limit";

    /// <param name="hasEpisodes">False for a single substation, which can have none.</param>
    public static void AddTo(ReportDocument page, Summary summary, GroupSetup setup, bool hasEpisodes)
    {
        if (summary.Days.Count == 0)
            return;
        page.Heading("By day (UTC)").Table(
            summary.Days,
            ("Day", day => Day(day.Day), true),
            ("Episodes", day => Count(day.Episodes), hasEpisodes),
            ("In episodes", day => Duration(day.EpisodeSeconds), hasEpisodes),
            ("Largest (MW)", day => UnlessZero(day.LargestMw), hasEpisodes),
            ("Violations", day => summary.HasLimits ? Count(day.Violations) : NoLimit, true));
        if (hasEpisodes)
            page.Paragraph("'In episodes' is the time for which the alarm stood. Where episodes overlap, it counts once.");
        var configured = setup.Substations.Values;
        page.Heading("By substation").Table(
            summary.Substations,
            ("Substation", one => one.Name, true),
            ("Episodes", one => Count(one.Episodes), hasEpisodes),
            ("In episodes", one => Duration(one.EpisodeSeconds), hasEpisodes),
            ("Largest part (MW)", one => UnlessZero(one.LargestPartMw), hasEpisodes),
            ("Swing violations", one => one.HasSwingLimit ? Count(one.SwingViolations) : NoLimit, true),
            ("Ramp violations", one => one.HasRampLimit ? Count(one.RampViolations) : NoLimit, true),
            ("Band violations", one => Count(one.BandViolations), setup.Bands.Any(band => band.LimitMw is not null)),
            ("Region", one => setup.Of(one.Name).Region ?? "", configured.Any(one => one.Region is not null)),
            ("Contact", one => setup.Of(one.Name).Contact ?? "", configured.Any(one => one.Contact is not null)));
        if (summary.Violations > 0)
            AddViolations(page, summary);
        if (summary.Episodes > 0)
            AddEpisodes(page, summary);
    }

    private static string UnlessZero(double megawatts) => megawatts > 0 ? Text(megawatts) : "";

    private static void AddViolations(ReportDocument page, Summary summary) => page.Heading("Worst violations").Table(
        ["Peak (MW)", "Limit (MW)", "Substation", "Rule", "Start (UTC)", "Duration", "Peak at"],
        summary.WorstViolations.Select(worst => worst.Violation).Select(one => (string[])
        [
            Text(one.PeakMw), Text(one.LimitMw), one.Substation, one.RuleName,
            Time(one.Start), Duration((one.End - one.Start).TotalSeconds), TimeAfter(one.Start, one.PeakAt),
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
