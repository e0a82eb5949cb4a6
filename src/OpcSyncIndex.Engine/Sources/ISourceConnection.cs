using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Sources;

/// <summary>Makes the connection to one source. Nothing is dialled before it is told what to follow.</summary>
public delegate ISourceConnection SourceConnector(SourceSettings settings, ISourceListener listener);

/// <summary>Live and past values of one source. It keeps itself connected, for ever.</summary>
public interface ISourceConnection : ISourceArchive, IAsyncDisposable
{
    /// <summary>Starts, or changes the tags. Those that it follows already go on undisturbed.</summary>
    /// <param name="interval">The time between deliveries.</param>
    void Follow(IReadOnlyList<InputTag> tags, TimeSpan interval);

    /// <summary>Why a tag with this status gives no usable value, and what to do about it.</summary>
    string Explain(InputTag tag, string status);
}

/// <summary>A source's own history.</summary>
public interface ISourceArchive
{
    /// <summary>
    /// What the source answers for each tag, for the stamps from one time up to another. An answer may be in any
    /// order, be cut short without saying so, and include the nearest value outside each end.
    /// </summary>
    /// <exception cref="IOException">The read failed, and may succeed later.</exception>
    Task<HistoryAnswer[]> ReadHistoryAsync(
        IReadOnlyList<InputTag> tags, DateTime first, DateTime before, CancellationToken cancellation);
}

/// <summary>What a source's history says of one tag.</summary>
/// <param name="Values">Null if it keeps none of the tag, or has failed.</param>
/// <param name="Failure">Why it could not answer for this tag just now.</param>
public readonly record struct HistoryAnswer(IReadOnlyList<Reading>? Values, string? Failure)
{
    public static HistoryAnswer None => default;
}

/// <summary>Takes what a connection brings, one call at a time.</summary>
public interface ISourceListener
{
    /// <summary>Comes before the first delivery, and before the first after an interruption.</summary>
    void Connected(string endpoint, DateTime? certificateExpiry);

    /// <summary>These readings, perhaps none, are all that is new. Both times are on the server's clock.</summary>
    /// <param name="completeThrough">Up to when every tag has been reported.</param>
    void Deliver(ReadOnlySpan<Reading> readings, DateTime sent, DateTime completeThrough);

    /// <summary>Nothing is known of any tag until the next delivery. It comes again for each failed attempt.</summary>
    /// <param name="error">The cause, with its remedy.</param>
    void Interrupted(string error);

    /// <summary>Messages that the server sent, and could not send again.</summary>
    void MessagesLost(long count);
}

/// <summary>One value as a source gave it. A time that it lacks is the default one.</summary>
/// <param name="Value">In MW; NaN if it is bad.</param>
/// <param name="Status">The name of the source's status for it.</param>
public readonly record struct Reading(
    InputTag Tag, double Value, string Status, DateTime SourceTime, DateTime ServerTime)
{
    /// <summary>The status of a tag whose value the source has yet to tell.</summary>
    public const string PendingStatus = "BadWaitingForInitialData";

    /// <summary>It is how the tag was found, and not a change. What came before it is unknown.</summary>
    public bool IsInitial { get; init; }

    /// <summary>The tag may have had other values just before this one, which never came.</summary>
    public bool FollowsLoss { get; init; }

    /// <summary>The source says that its queue for the tag ran over.</summary>
    public bool HasOverflow { get; init; }

    /// <summary>It says only that the tag's value is not known for now.</summary>
    internal bool IsPending => IsInitial && ServerTime == default && SourceTime == default && Status == PendingStatus;
}
