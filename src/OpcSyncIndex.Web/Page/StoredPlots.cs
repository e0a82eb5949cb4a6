using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>One part of a range's plots. The parts' series join end to end.</summary>
/// <param name="Swings">The swings and ramps against the limits that were then in force.</param>
/// <param name="Resume">Where the next part begins; null in the last.</param>
internal sealed record PlotPart(IReadOnlyList<Panel> Panels, IReadOnlyList<Panel> Swings, DateTime? Resume);

/// <summary>
/// The report's plots, from stored scans and, for a long range, their summaries. No peak is missed. A read that takes
/// long comes in parts.
/// </summary>
internal sealed class StoredPlots(GroupSettings group, string[] substations, DateTime from, DateTime to)
{
    private const int Stretches = 1000;
    private const int StepsBetweenChecks = 2048;
    private const int Baseline = 0;
    private const int Cusum = 1;

    /// <summary>It has 384 quarter-hours. Fewer would make a coarse plot.</summary>
    private static readonly TimeSpan ShortestSummarized = TimeSpan.FromDays(4);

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
        var limits = new LimitCurves(StoredLimits.During(history, group.Name, from, to), StoredLimits.Of(group));
        var movements = MovementRules
            .SelectMany(rule => limits.Limited(substations, rule).Select(name => MovementOf(name, rule)));
        var amplitudes = group.Bands.SelectMany(band => CurvesOf(band).Select(curve => curve.Tag));
        string[] tags = [.. Results, .. substations.Select(ScanTags.ActivePower), .. movements, .. amplitudes];
        var isLong = to - from >= ShortestSummarized;
        var stretches = isLong ? (int)Math.Min(Stretches, (to - from) / Quarter.Length) : Stretches;
        var curves = Array.ConvertAll(tags, _ => new Envelope(from, to, stretches));
        var steps = isLong ? DrawQuarters(history, tags, curves, begin) : DrawScans(history, tags, curves, begin, to);
        var count = 0L;
        DateTime? resume = null;
        foreach (var time in steps)
        {
            // The next part reads this scan again, and so sees a gap that follows it.
            if (++count % StepsBetweenChecks == 0 && hasReadEnough())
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
        return new PlotPart(panels, [.. MovementPanels(curveOf, limits, isFirstPart: begin == from)], resume);
    }

    private static LimitRule[] MovementRules => [LimitRule.Swing, LimitRule.Ramp];

    private static string MovementOf(string substation, LimitRule rule) =>
        rule == LimitRule.Swing ? ScanTags.Swing(substation) : ScanTags.Ramp(substation);

    private static void Draw(Envelope curve, TagSummary summary, bool isKnown)
    {
        var known = summary.Known;
        if (!isKnown || known.Count == 0)
        {
            curve.Add(summary.First.Time, double.NaN);
            curve.Add(summary.Last.Time, double.NaN);
            return;
        }

        ReadOnlySpan<TimedValue> points = known.Lowest.Time < known.Highest.Time
            ? [known.First, known.Lowest, known.Highest, known.Last]
            : [known.First, known.Highest, known.Lowest, known.Last];
        foreach (var point in points)
            curve.Add(point.Time, point.Number);
    }

    /// <summary>Draws a summary or a scan at each step, and yields the time of the last scan that is drawn.</summary>
    private IEnumerable<DateTime> DrawQuarters(HistoryReader history, string[] tags, Envelope[] curves, DateTime next)
    {
        foreach (var quarter in history.Quarters(group.Name, tags, next, to - Quarter.Length))
        {
            foreach (var time in DrawScans(history, tags, curves, next, quarter.Start.AddTicks(-1)))
                yield return time;

            var reached = quarter.Start;
            for (var index = 0; index < curves.Length; index++)
            {
                if (quarter.Tags[index] is not { } summary)
                    continue;
                Draw(curves[index], summary, isKnown: index != Cusum || quarter.Tags[Baseline]?.Known.Count > 0);
                reached = summary.Last.Time > reached ? summary.Last.Time : reached;
            }

            next = quarter.End;
            yield return reached;
        }

        foreach (var time in DrawScans(history, tags, curves, next, to))
            yield return time;
    }

    /// <summary>Draws a scan at each step, and yields its time.</summary>
    private IEnumerable<DateTime> DrawScans(
        HistoryReader history, string[] tags, Envelope[] curves, DateTime first, DateTime last)
    {
        if (first > last)
            yield break;
        foreach (var (time, values) in ResultHistory.Scans(history, group.Name, tags, first, last))
        {
            // The CUSUM is stored as zero while there is no baseline, but it is not known then.
            if (!values[Baseline].HasValue)
                values[Cusum] = default;
            for (var index = 0; index < curves.Length; index++)
                curves[index].Add(time, values[index].HasValue ? values[index].Number : double.NaN);
            yield return time;
        }
    }

    private IEnumerable<(string Name, string Tag)> CurvesOf(BandSettings band) =>
        substations.Select(name => (name, BandTags.Of(name, band.Name)))
            .Append(("Summed load", BandTags.OfSum(band.Name)));

    /// <summary>The first part has the whole of each limit's line.</summary>
    private IEnumerable<Panel> MovementPanels(
        Dictionary<string, Envelope> curveOf, LimitCurves limits, bool isFirstPart)
    {
        var summed = curveOf[nameof(ScanResult.AggregateSwing)].ToSeries("Swing of the sum");
        yield return ScanPlots.SwingPanel([summed, .. limits.OfSum().Select(InThisPart)]);

        foreach (var rule in MovementRules)
        {
            var limited = limits.Limited(substations, rule);
            if (limited.Count == 0)
                continue;
            Series[] series =
            [
                .. limited.Select(name => curveOf[MovementOf(name, rule)].ToSeries(name)),
                .. limits.Of(limited, rule).Select(InThisPart),
            ];
            yield return rule == LimitRule.Swing ? ScanPlots.SwingPanel(series) : ScanPlots.RampPanel(series);
        }

        foreach (var band in group.Bands)
        {
            List<Series> series = [.. CurvesOf(band).Select(curve => curveOf[curve.Tag].ToSeries(curve.Name))];
            if (band.LimitMw is { } limit)
                series.Add(InThisPart(ScanPlots.Limit("A substation's limit today", limit, from, to)));
            yield return ScanPlots.BandPanel(band.Name, series);
        }

        Series InThisPart(Series limit) => isFirstPart ? limit : limit with { X = [], Y = [] };
    }
}
