using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Scada.Model;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests.Server;

/// <summary>Aggregates over a real history, with its summaries and without.</summary>
public sealed class SummarizedAggregateTests
{
    private static readonly DateTime T0 = new(2026, 3, 1, 12, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData("AggregatePower", 0)]
    [InlineData("AggregatePower", 700)]
    [InlineData("Substations.A.Swing", 0)]
    public async Task Summaries_change_no_aggregate(string tag, int offsetMs)
    {
        using var folder = new TempFolder();
        var options = new HistoryOptions(folder.Path) { AwaitsPresent = true, Summarized = ResultHistory.Summarized };
        using var archive = Archive.Open(options, TimeProvider.System, NullLogger.Instance);
        await FillAsync(archive, T0.AddMilliseconds(offsetMs));
        var history = new Counted(new TagHistory(archive, "North", tag, BuiltInType.Double));
        AggregateConfiguration[] configurations =
            [HistoryConfiguration.Default, new() { PercentDataGood = 60, PercentDataBad = 50, UseSlopedExtrapolation = true }];
        (int From, int To, int Length)[] minutes = [(-30, 240, 15), (0, 200, 60), (7, 190, 50), (195, 0, 45), (0, 180, 0)];

        foreach (var aggregate in Aggregates.Offered)
        {
            foreach (var (configuration, range) in configurations.SelectMany(_ => minutes, (one, range) => (one, range)))
            {
                var raw = Read(aggregate, configuration, range, summarized: false);
                var quick = Read(aggregate, configuration, range, summarized: true);
                Assert.Equal(raw.Select(value => (value.SourceTimestamp, value.Status)), quick.Select(value => (value.SourceTimestamp, value.Status)));
                Assert.Equal(raw.Select(NumberOf), quick.Select(NumberOf), (one, other) => Math.Abs(one - other) < 1e-10);
            }
        }

        // The second and third quarter-hours and their neighbours are all Good.
        history.Reads = 0;
        Assert.True(Read(ObjectIds.AggregateFunction_TimeAverage, configurations[0], (15, 45, 30), summarized: true)[0].Status.IsGood);
        Assert.Equal(0, history.Reads);

        List<DataValue> Read(NodeId aggregate, AggregateConfiguration configuration, (int From, int To, int Length) range, bool summarized)
        {
            var window = summarized ? new SummaryWindow(history, T0.AddMinutes(Math.Max(range.From, range.To))) : null;
            var aggregates = new Aggregates(new Timeline(history, () => false, window), configuration);
            return [.. aggregates.Read(aggregate, T0.AddMinutes(range.From), T0.AddMinutes(range.To), range.Length * 60_000)];
        }
    }

    private static double NumberOf(DataValue value) => value.Value.TryGetNumber(out var number) ? number : -1;

    /// <summary>A Good hour; then quarter-hours that are mixed, Uncertain, Bad, missing or cut short.</summary>
    private static async Task FillAsync(Archive archive, DateTime start)
    {
        const int ScansPerQuarter = 225;
        TagQuality[] mixed = [TagQuality.Good, TagQuality.Good, TagQuality.Uncertain, TagQuality.Bad];
        var random = new Random(1);
        var log = archive.OpenLog("North", ["Spans 4 20 60", "AggregatePower", "Substations.A.ActivePower"]);
        for (var scan = 0; scan < 13.5 * ScansPerQuarter; scan++)
        {
            var quarter = scan / ScansPerQuarter;
            var quality = quarter switch
            {
                < 4 or 12 => TagQuality.Good,
                6 => TagQuality.Uncertain,
                8 => TagQuality.Bad,
                _ => mixed[random.Next(mixed.Length)],
            };

            // Coarse values repeat their extremes.
            var value = new TagValue(quality, quarter % 2 == 0 ? 100 * random.NextDouble() : random.Next(101));
            if (quarter != 10)
                log.Append(start.AddSeconds(4 * scan), [new TagValue(TagQuality.Waiting), value, value]);
        }

        Assert.True(await archive.FlushAsync());
        Assert.True(await archive.SummarizeAsync());
        Assert.Equal(12, archive.Reader.Quarters("North", [], DateTime.MinValue, DateTime.MaxValue).Count());
    }

    /// <summary>Reads the values from the store once, and counts how often it is asked for them.</summary>
    private sealed class Counted(IValueHistory history) : IValueHistory
    {
        private readonly DataValue[] _values = [.. history.Read(T0, DateTime.MaxValue)];

        public int Reads { get; set; }

        public bool IsStepped => history.IsStepped;

        public IEnumerable<DataValue> Read(DateTime first, DateTime last)
        {
            Reads++;
            return first <= last
                ? _values.Where(value => value.SourceTimestamp >= first && value.SourceTimestamp <= last)
                : Enumerable.Reverse(_values).Where(value => value.SourceTimestamp >= last && value.SourceTimestamp <= first);
        }

        public IEnumerable<ValueSummary> ReadSummaries(DateTime first, DateTime last) => history.ReadSummaries(first, last);
    }
}
