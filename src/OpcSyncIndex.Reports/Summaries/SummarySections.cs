using static OpcSyncIndex.Detection.Megawatts;
using static OpcSyncIndex.Reports.Wording;

namespace OpcSyncIndex.Reports;

/// <summary>The <see cref="Summary"/> of one group, as the opening of a report.</summary>
internal static class SummarySections
{
    /// <summary>report.js filters the tables that have a column with one of these titles.</summary>
    public const string RegionTitle = "Region", SplitTitle = "By region";

    private const string NoLimit = "no limit";

    /// <param name="hasEpisodes">False for a single substation, which can have none.</param>
    public static void AddTo(ReportDocument page, Summary summary, GroupSetup setup, bool hasEpisodes)
    {
        if (summary.Days.Count == 0)
            return;
        var hasRegions = summary.Regions.Count > 0;
        if (hasRegions)
            AddRegions(page, summary, hasEpisodes);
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
            (RegionTitle, one => one.Region ?? "", hasRegions),
            ("Contact", one => setup.Of(one.Name).Contact ?? "", configured.Any(one => one.Contact is not null)));
        if (summary.Violations > 0)
            AddViolations(page, summary, setup);
        if (summary.Episodes > 0)
            AddEpisodes(page, summary);
    }

    private static string UnlessZero(double megawatts) => megawatts > 0 ? Text(megawatts) : "";

    private static void AddRegions(ReportDocument page, Summary summary, bool hasEpisodes) => page.Heading("By region")
        .RegionFilter(summary.Regions.Select(region => region.Name))
        .Table(
            summary.Regions,
            (RegionTitle, one => one.Name, true),
            ("Episodes", one => Count(one.Episodes), hasEpisodes),
            ("In episodes", one => Duration(one.EpisodeSeconds), hasEpisodes),
            ("Largest part (MW)", one => UnlessZero(one.LargestMw), hasEpisodes),
            ("Violations", one => summary.HasLimits ? Count(one.Violations) : NoLimit, true));

    private static void AddViolations(ReportDocument page, Summary summary, GroupSetup setup) =>
        page.Heading("Worst violations").Table(
            summary.WorstViolations.Select(worst => worst.Violation),
            ("Peak (MW)", one => Text(one.PeakMw), true),
            ("Limit (MW)", one => Text(one.LimitMw), true),
            ("Substation", one => one.Substation, true),
            (RegionTitle, one => setup.RegionsOf([one.Substation]).Of(one.Substation), summary.Regions.Count > 0),
            ("Rule", one => one.RuleName, true),
            ("Start (UTC)", one => Time(one.Start), true),
            ("Duration", one => Duration((one.End - one.Start).TotalSeconds), true),
            ("Peak at", one => TimeAfter(one.Start, one.PeakAt), true));

    private static void AddEpisodes(ReportDocument page, Summary summary)
    {
        page.Heading("Largest episodes").Table(
            summary.WorstEpisodes,
            ("Peak swing (MW)", one => Text(one.SwingMw), true),
            ("Onset (UTC)", one => Time(one.Onset), true),
            ("Finish", one => TimeAfter(one.Onset, one.Finish), true),
            ("Duration", one => Duration(one.Onset, one.Finish), true),
            (SplitTitle, one => one.Regions, summary.Regions.Count > 0),
            ("What", one => one.Summary, true));
        if (summary.Pairs.Count == 0)
            return;
        page.Heading("Most often together").Table(
            ["Substation", "With", "Episodes", "In episodes"],
            summary.Pairs.Select(pair => (string[])[pair.First, pair.Second, Count(pair.Episodes), Duration(pair.EpisodeSeconds)]));
    }
}
