using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>One part of a range's plots. The parts' series join end to end.</summary>
/// <param name="Resume">Where the next part begins; null in the last.</param>
internal sealed record PlotPart(IReadOnlyList<Panel> Panels, DateTime? Resume);

/// <summary>The report's plots, from stored scans. Every scan is looked at, so that no peak is missed; a long range therefore comes in parts.</summary>
internal sealed class StoredPlots(GroupSettings group, string[] substations, DateTime from, DateTime to)
{
    private const int Stretches = 1000, ScansBetweenChecks = 2048;

    private static readonly string[] _results =
        [nameof(ScanResult.AggregatePower), nameof(ScanResult.SynchronizationIndex), nameof(ScanResult.Baseline), nameof(ScanResult.Cusum), nameof(ScanResult.Evidence)];

    /// <param name="hasReadEnough">Asked now and then; true ends the part.</param>
    public PlotPart Read(HistoryReader history, DateTime begin, Func<bool> hasReadEnough)
    {
        string[] tags = [.. _results, .. substations.Select(ScanTags.ActivePower)];
        var curves = Array.ConvertAll(tags, _ => new Envelope(from, to, Stretches));
        var (count, resume) = (0L, (DateTime?)null);
        foreach (var (time, values) in history.Scans(group.Name, tags, begin, to))
        {
            for (var index = 0; index < curves.Length; index++)
                curves[index].Add(time, values[index].HasValue ? values[index].Number : double.NaN);

            // The next part reads this scan again, and so sees a gap that follows it.
            if (++count % ScansBetweenChecks == 0 && hasReadEnough())
            {
                resume = time;
                break;
            }
        }

        Series[] powers = [.. curves.Skip(_results.Length).Zip(substations, (curve, name) => curve.ToSeries(name))];
        return new(ScanPlots.Panels(powers, curves[0].ToSeries("Sum of good tags"), curves[1], curves[2], curves[3], curves[4], group.Detector.CusumThreshold, begin, resume ?? to), resume);
    }
}
