namespace OpcSyncIndex.Ua.Client;

/// <summary>A value to follow. Its identity is the object's, so two tags may name one node.</summary>
public class FeedTag(ExpandedNodeId node)
{
    public ExpandedNodeId Node => node;

    /// <summary>Null until a subscription has reported it.</summary>
    public Grant? Grant { get; internal set; }
}

/// <summary>How often a server publishes a tag, and how many of its values it keeps meanwhile.</summary>
public readonly record struct Grant(TimeSpan Publishing, uint QueueSize);

/// <summary>A subscription lives, but a Read shows that it no longer reports changes.</summary>
public sealed class StaleValuesException(string reason) : UaException(StatusCode.BadNoCommunication, reason);

/// <param name="IsInitial">It is how the tag was found, not a change; what came just before it is unknown.</param>
public readonly record struct TagValue(FeedTag Tag, DataValue Value, bool IsInitial)
{
    /// <summary>The tag may have had other values just before this one, which never came.</summary>
    public bool FollowsLoss { get; init; }

    /// <summary>Says that a tag has no value for now.</summary>
    internal static TagValue Missing(FeedTag tag, StatusCode status) => new(tag, DataValue.Of(status), IsInitial: true);
}

/// <summary>What a <see cref="DataFeed"/> follows.</summary>
/// <param name="Interval">Between notifications, or between polls.</param>
public sealed record FeedPlan(IReadOnlyList<FeedTag> Tags, TimeSpan Interval);

public sealed record FeedOptions
{
    public bool Polls { get; init; }

    public TimeSpan SamplingInterval { get; init; }

    /// <summary>
    /// The feed counts as interrupted after two and a half of these in silence. Its other timers are multiples too.
    /// </summary>
    public TimeSpan KeepAlive { get; init; } = TimeSpan.FromSeconds(1);

    internal TimeSpan TagRetry => 5 * KeepAlive;

    internal TimeSpan ShortPause => KeepAlive / 10;
}

/// <summary>Takes what a <see cref="DataFeed"/> delivers, one call at a time.</summary>
public interface IFeedSink
{
    /// <summary>
    /// The feed is flowing, and these values, perhaps none, are all that is new. Both times are on the server's clock.
    /// </summary>
    /// <param name="completeThrough">Up to when every tag has been reported.</param>
    void Deliver(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough);

    /// <summary>
    /// Nothing is known of any tag until the next delivery. It is called again for each failed attempt to recover.
    /// </summary>
    void Interrupted(Exception cause, Transport.EndpointUrl endpoint);

    /// <summary>Messages that the server sent, and could not send again.</summary>
    void MessagesLost(long count);
}

/// <summary>Brings values from one session, by subscription or by polling.</summary>
internal interface ICollector
{
    /// <summary>Runs until the session fails, and throws the cause.</summary>
    Task RunAsync(ClientSession session, CancellationToken cancellation);

    /// <summary>It may be called from any thread.</summary>
    void NotePlanChanged();

    /// <summary>Carries what it can from a session that is gone to its successor.</summary>
    Task MoveAsync(ClientSession? from, ClientSession to, CancellationToken cancellation);
}

internal static class Tasks
{
    /// <summary>Runs jobs until the first ends, stops the others, and ends as the first did.</summary>
    public static async Task RaceAsync(CancellationToken cancellation, params Func<CancellationToken, Task>[] jobs)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var running = Array.ConvertAll(jobs, job => job(stop.Token));
        var first = await Task.WhenAny(running);
        await stop.CancelAsync();
        await Task.WhenAll(running)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        await first;
    }
}
