using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>One tag's history, as the server reads it.</summary>
internal sealed class TagHistory(Archive archive, string owner, string tag, BuiltInType type) : IValueHistory
{
    public bool IsStepped => type != BuiltInType.Double;

    public IEnumerable<DataValue> Read(DateTime first, DateTime last)
    {
        var scans = ResultHistory.Scans(archive.LiveReader, owner, [tag], first, last);
        return scans.Select(scan => scan.Values[0].ToDataValue(type, scan.Time));
    }

    public IEnumerable<ValueSummary> ReadSummaries(DateTime first, DateTime last)
    {
        if (type == BuiltInType.String)
            yield break;
        var earliest = new DateTime(Math.Max(0, first.Ticks - Quarter.Length.Ticks), DateTimeKind.Utc);
        foreach (var quarter in archive.LiveReader.Quarters(owner, [tag], earliest, last))
        {
            if (quarter.Tags[0] is not { } summary)
                continue;
            var good = RunOf(summary.Good);
            var notBad = summary.Known.Count == summary.Good.Count ? good : RunOf(summary.Known);
            yield return new ValueSummary(
                quarter.Start, quarter.End, summary.Count, ValueOf(summary.First), ValueOf(summary.Last), good, notBad);
        }
    }

    private ValueRun RunOf(Trace trace) => new()
    {
        Count = trace.Count,
        Sum = trace.Sum,
        Area = trace.Area,
        First = ValueOf(trace.First),
        Last = ValueOf(trace.Last),
        Lowest = new Extreme(ValueOf(trace.Lowest), trace.IsLowestRepeated),
        Highest = new Extreme(ValueOf(trace.Highest), trace.IsHighestRepeated),
    };

    private DataValue ValueOf(TimedValue value) => new TagValue(value.Quality, value.Number).ToDataValue(type, value.Time);
}
