using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>One part of a range's plots. The parts' series join end to end.</summary>
/// <param name="Swings">The swings against their limits.</param>
/// <param name="Resume">Where the next part begins; null in the last.</param>
internal sealed record PlotPart(IReadOnlyList<Panel> Panels, IReadOnlyList<Panel> Swings, DateTime? Resume);

/// <summary>The report's plots, from stored scans. Every scan is looked at, so that no peak is missed; a long range therefore comes in parts.</summary>
internal sealed class StoredPlots(GroupSettings group, string[] substations, DateTime from, DateTime to)
{
    private const int Stretches = 1000;
    private const int ScansBetweenChecks = 2048;

    private static readonly string[] Results =
    [
        nameof(ScanResult.Baseline),
        nameof(ScanResult.Cusum),
        nameof(ScanResult.AggregatePower),
        nameof(ScanResult.AggregateSwing),
        nameof(ScanResult.SynchronizationIndex),
        nameof(ScanResult.Evidence),
    ];

    /// <param name="hasReadEnough">Asked now and then; true ends the part.</param>
    public PlotPart Read(HistoryReader history, DateTime begin, Func<bool> hasReadEnough)
    {
        const int Baseline = 0;
        const int Cusum = 1;
        string[] tags = [.. Results, .. substations.Select(ScanTags.ActivePower), .. Limited().Select(one => ScanTags.Swing(one.Name))];
        var curves = Array.ConvertAll(tags, _ => new Envelope(from, to, Stretches));
        var count = 0L;
        DateTime? resume = null;
        foreach (var (time, values) in ResultHistory.Scans(history, group.Name, tags, begin, to))
        {
            // The CUSUM is stored as zero while there is no baseline, but it is not known then.
            if (!values[Baseline].HasValue)
                values[Cusum] = default;
            for (var index = 0; index < curves.Length; index++)
                curves[index].Add(time, values[index].HasValue ? values[index].Number : double.NaN);

            // The next part reads this scan again, and so sees a gap that follows it.
            if (++count % ScansBetweenChecks == 0 && hasReadEnough())
            {
                resume = time;
                break;
            }
        }

        var curveOf = tags.Zip(curves).ToDictionary();
        var end = resume ?? to;
        var panels = ScanPlots.Panels(
            [.. substations.Select(name => curveOf[ScanTags.ActivePower(name)].ToSeries(name))],
            curveOf[nameof(ScanResult.AggregatePower)].ToSeries("Sum of good tags"),
            curveOf[nameof(ScanResult.SynchronizationIndex)],
            curves[Baseline],
            curves[Cusum],
            curveOf[nameof(ScanResult.Evidence)],
            group.Detector.CusumThreshold,
            begin,
            end);
        return new PlotPart(panels, [.. SwingPanels(curveOf, begin, end)], resume);
    }

    /// <summary>The plotted substations that have a limit on their swing.</summary>
    private IEnumerable<(string Name, double LimitMw)> Limited() =>
        from name in substations
        let limit = @group.Substations.First(one => one.Name == name).SwingLimitMw ?? @group.Detector.SubstationSwingLimitMw
        where limit is not null
        select (name, limit.Value);

    private IEnumerable<Panel> SwingPanels(Dictionary<string, Envelope> curveOf, DateTime begin, DateTime end)
    {
        List<Series> summed = [curveOf[nameof(ScanResult.AggregateSwing)].ToSeries("Swing of the sum")];
        if (group.SwingLimitMw is { } groupLimit)
            summed.Add(ScanPlots.Limit("The group's limit", groupLimit, begin, end));
        yield return ScanPlots.SwingPanel(summed);

        var limited = Limited().ToList();
        if (limited.Count == 0)
            yield break;
        var swings = limited.Select(one => curveOf[ScanTags.Swing(one.Name)].ToSeries(one.Name));
        var limits = limited.GroupBy(one => one.LimitMw).Select(sharing =>
        {
            var whose = sharing.Count() == limited.Count ? "" : $" of {string.Join(", ", sharing.Select(one => one.Name))}";
            return ScanPlots.Limit($"Limit{whose}", sharing.Key, begin, end);
        });
        yield return ScanPlots.SwingPanel([.. swings, .. limits]);
    }
}
