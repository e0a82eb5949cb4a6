using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web.Page;

/// <summary>Draws each limit as it stood at each time of a range.</summary>
internal sealed class LimitCurves(List<LimitsInForce> stretches, StoredLimits today)
{
    /// <summary>Those that have a limit today, or had one in the range.</summary>
    public List<string> Limited(IEnumerable<string> substations, LimitRule rule) =>
    [
        .. substations.Where(name =>
            stretches.Select(stretch => stretch.Limits).Append(today).Any(limits => limits.Of(name, rule) is not null)),
    ];

    public IEnumerable<Series> OfSum() => Line("The group's limit", limits => limits.OfSum);

    /// <summary>Substations whose limits were always the same share a line.</summary>
    public IEnumerable<Series> Of(List<string> substations, LimitRule rule) => substations
        .GroupBy(name => string.Join(' ', stretches.Select(stretch => stretch.Limits.Of(name, rule))))
        .SelectMany(same => Line(
            same.Count() == substations.Count ? "Limit" : $"Limit of {string.Join(", ", same)}",
            limits => limits.Of(same.First(), rule)));

    /// <summary>None if there was no such limit.</summary>
    private IEnumerable<Series> Line(string name, Func<StoredLimits, double?> limitIn)
    {
        List<double> times = [];
        List<double> values = [];
        foreach (var (limits, first, last) in stretches)
        {
            var limit = limitIn(limits) ?? double.NaN;
            times.AddRange(Envelope.Milliseconds(first), Envelope.Milliseconds(last));
            values.AddRange(limit, limit);
        }

        if (values.Exists(double.IsFinite))
            yield return new Series(name, times, values, SeriesStyle.Dashed) { Abnormal = true };
    }
}
