namespace OpcSyncIndex.Ua.Client;

/// <summary>What we know of one subscription on the server.</summary>
internal sealed class Subscription(uint id)
{
    public uint Id => id;

    /// <summary>The publishing interval that we asked for.</summary>
    public TimeSpan Interval { get; set; }

    /// <summary>The longest that the server may stay silent, as revised.</summary>
    public TimeSpan KeepAlive { get; set; }

    public int ItemCount { get; set; }

    public uint NextNumber { get; set; } = 1;

    /// <summary>It has sent nothing and was never cut off, so its first message is the first, whatever the server numbers it.</summary>
    public bool IsNew { get; set; } = true;

    /// <summary>On the monotonic clock.</summary>
    public long Heard { get; set; }

    /// <summary>The server's time when it last had nothing more to send; null if it has since been cut off, or has more.</summary>
    public DateTime? CompleteThrough { get; set; }

    /// <summary>Since when each of its messages has announced more, on the monotonic clock; null if the last did not.</summary>
    public long? BehindSince { get; set; }

    /// <summary>Sequence numbers wrap to 1, not to 0 (Part 4, 5.14.1.1).</summary>
    public static uint After(uint number) => number == uint.MaxValue ? 1 : number + 1;

    /// <summary>How many messages lie between the one that is due and this one; negative for one that we have had.</summary>
    public int MissingBefore(uint number)
    {
        var distance = unchecked((int)(number - NextNumber));
        return distance > 0 && number < NextNumber ? distance - 1 : distance;
    }
}
