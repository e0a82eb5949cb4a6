using System.Runtime.InteropServices;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Reads every tag at each interval, for servers whose subscriptions are unusable, and delivers what has changed.
/// </summary>
internal sealed class Poller(Func<FeedPlan> currentPlan, FeedOptions options, IFeedSink sink, TimeProvider time)
    : ICollector
{
    public void NotePlanChanged()
    {
        // Each poll looks at the plan.
    }

    public Task MoveAsync(ClientSession? from, ClientSession to, CancellationToken cancellation) => Task.CompletedTask;

    public async Task RunAsync(ClientSession session, CancellationToken cancellation)
    {
        var last = new Dictionary<FeedTag, DataValue>();
        var changes = new List<TagValue>();
        (FeedTag Tag, NodeId Node)[] bound = [];
        FeedPlan? plan = null;
        var lastPolled = DateTime.MaxValue;
        using var timer = new PeriodicTimer(currentPlan().Interval, time);
        for (var boundAt = 0L; ; await timer.WaitForNextTickAsync(cancellation))
        {
            changes.Clear();
            if (plan != currentPlan() || time.GetElapsedTime(boundAt) > options.TagRetry)
            {
                await session.ReadNamespacesAsync(cancellation)
                    .WaitAsync(Silence.Of(options.KeepAlive), time, cancellation)
                    .OrSilence();
                plan = currentPlan();
                boundAt = time.GetTimestamp();
                var resolved = plan.Tags.ToLookup(tag => tag.Node.Resolve(session.Namespaces) is not null);
                bound = [.. resolved[true].Select(tag => (tag, tag.Node.Resolve(session.Namespaces)!.Value))];
                changes.AddRange(resolved[false].Select(tag => TagValue.Missing(tag, StatusCode.BadNodeIdUnknown)));
                last = resolved[true].Where(last.ContainsKey).ToDictionary(tag => tag, tag => last[tag]);
                if (timer.Period != plan.Interval)
                    timer.Period = plan.Interval;
            }

            var (values, first, latest) = await ReadAsync(session, bound.Select(entry => entry.Node), cancellation);

            // What changed during a pause, ours or the server's, was not seen.
            var wasHeldUp = latest - lastPolled > (2 * plan!.Interval) + (options.KeepAlive / 2) + (latest - first);
            lastPolled = latest;
            foreach (var ((tag, _), value) in bound.Zip(values))
            {
                var known = last.TryGetValue(tag, out var before);
                if (!known || value.With(TimestampsToReturn.Source) != before.With(TimestampsToReturn.Source))
                {
                    last[tag] = value;
                    changes.Add(new(tag, value, IsInitial: !known) { FollowsLoss = wasHeldUp });
                }
            }

            for (var index = 0; index < changes.Count; index++)
            {
                var (tag, value, _) = changes[index];
                if (StructureDecoder.IsEncoded(value) && tag.Node.Resolve(session.Namespaces) is { } node)
                {
                    changes[index] =
                        changes[index] with { Value = await session.Structures.DecodeAsync(node, value, cancellation) };
                }
            }

            sink.Deliver(CollectionsMarshal.AsSpan(changes), latest, first);
        }
    }

    /// <summary>The values, and the server's time at its first and last answer.</summary>
    private async Task<(DataValue[] Values, DateTime First, DateTime Latest)> ReadAsync(
        ClientSession session, IEnumerable<NodeId> nodes, CancellationToken cancellation)
    {
        var times = new List<DateTime>();
        var asked = nodes.DefaultIfEmpty(VariableIds.Server_ServiceLevel);
        var values = await session.Limits.Read.RunAsync(asked, async batch =>
        {
            var request = SessionReads.ReadRequestFor(batch);
            var response = await session.SendAsync(request, Silence.Of(options.KeepAlive), cancellation);
            var stamp = response.ResponseHeader.Timestamp;
            times.Add(stamp == default ? time.GetUtcNow().UtcDateTime : stamp);
            return response.Results;
        }, tooLarge: DataValue.Of);
        if (times.Count == 0)
            times.Add(time.GetUtcNow().UtcDateTime);
        return (values, times[0], times[^1]);
    }
}
