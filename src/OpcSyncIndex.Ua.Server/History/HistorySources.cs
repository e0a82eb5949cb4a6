namespace OpcSyncIndex.Ua.Server;

/// <summary>One variable's stored values. No two have the same source time.</summary>
public interface IValueHistory
{
    /// <summary>Whether a value stands until the next, as a state does, or the two are joined by a line.</summary>
    bool IsStepped { get; }

    /// <summary>
    /// The values from <paramref name="first"/> to <paramref name="last"/>, both included; newest first if last is the earlier.
    /// The sequence is lazy and may be kept unfinished for long, so it holds no resource between items.
    /// </summary>
    /// <exception cref="IOException">The store cannot be read.</exception>
    IEnumerable<DataValue> Read(DateTime first, DateTime last);

    /// <summary>
    /// What summaries there are, oldest first, of spans that end at or after <paramref name="first"/> and start by
    /// <paramref name="last"/>. They speed up aggregates, and change no result. Lazy, as <see cref="Read"/> is.
    /// </summary>
    /// <exception cref="IOException">The store cannot be read.</exception>
    IEnumerable<ValueSummary> ReadSummaries(DateTime first, DateTime last) => [];
}

public interface IEventHistory
{
    /// <summary>The events that a notifier delivered, in the manner of <see cref="IValueHistory.Read"/>.</summary>
    IEnumerable<Event> Read(Node notifier, DateTime first, DateTime last);
}
