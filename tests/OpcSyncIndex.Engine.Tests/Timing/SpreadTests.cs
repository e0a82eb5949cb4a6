using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Tests.Rig;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Tests.Timing;

public sealed class SpreadTests
{
    [Fact]
    public void A_large_delivery_that_is_spread_over_the_cores_reaches_each_group_whole_and_in_order()
    {
        const int Groups = 100, TagsEach = 25, Deliveries = 20;
        var world = new World();
        var now = world.Now;
        var sinks = Enumerable.Range(0, Groups).Select(_ => new Sink(world.North)).ToList();
        var input = new InputSettings("ems", "s=T", Scale: 1, TimeOffsetSeconds: 0);
        var tags = sinks.SelectMany(sink => Enumerable.Range(0, TagsEach).Select(_ => new InputTag(input, sink))).ToList();
        var source = new Source(new SourceSettings { Name = "ems" }, (_, _) => new Idle(), new HostClock(() => now, () => default), NullLogger.Instance);
        source.Follow(tags);

        for (var value = 0; value < Deliveries; value++, now = now.AddSeconds(1))
            source.Deliver([.. tags.Select(tag => new Reading(tag, value, "Good", now, now))], now, now);

        var expected = Enumerable.Range(0, Deliveries).SelectMany(value => Enumerable.Repeat((double)value, TagsEach));
        Assert.All(sinks, sink => Assert.Equal(expected, sink.Values));
        Assert.Equal(Groups * Deliveries, source.Status.LateSamples);
    }

    private sealed class Idle : ISourceConnection
    {
        public void Follow(IReadOnlyList<InputTag> tags, TimeSpan interval)
        {
        }

        public string Explain(InputTag tag, string status) => status;

        public Task<HistoryAnswer[]> ReadHistoryAsync(IReadOnlyList<InputTag> tags, DateTime first, DateTime before, CancellationToken cancellation) =>
            Task.FromResult<HistoryAnswer[]>([]);

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }

    /// <summary>Calls one sample of each delivery late, so that the source has something to add up.</summary>
    private sealed class Sink(GroupSettings settings) : ISampleSink
    {
        public ConcurrentQueue<double> Values { get; } = new();

        public GroupSettings Settings => settings;

        public int Accept(in Delivery delivery, ReadOnlySpan<Sample> samples)
        {
            foreach (var sample in samples)
                Values.Enqueue(sample.Value);
            return 1;
        }

        public void Lose(string source, bool isReplaced)
        {
        }

        public void Count(long lostSamples, long badSamples)
        {
        }
    }
}
