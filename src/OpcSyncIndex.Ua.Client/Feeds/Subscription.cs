namespace OpcSyncIndex.Ua.Client;

/// <summary>What we know of one subscription on the server.</summary>
internal sealed class Subscription(uint id)
{
    public uint Id => id;

    /// <summary>The publishing interval that we asked for.</summary>
    public TimeSpan Interval { get; set; }

    /// <summary>The longest that the server may stay silent, as revised.</summary>
    public TimeSpan KeepAlive { get; set; }

    /// <summary>The publishing interval that the server gave.</summary>
    public TimeSpan RevisedInterval { get; set; }

    /// <summary>The longest that a sound subscription is quiet. Some servers send keep-alives two cycles late.</summary>
    public TimeSpan LongestQuiet => (1.5 * KeepAlive) + (2 * RevisedInterval);

    public int ItemCount { get; set; }

    public uint NextNumber { get; set; } = 1;

    /// <summary>It has sent nothing and was never cut off, so its first message is the first, whatever the server numbers it.</summary>
    public bool IsNew { get; set; } = true;

    /// <summary>The number in the last message, if that was a keep-alive and the link has held since.</summary>
    public uint? KeepAliveNumber { get; set; }

    /// <summary>Whether keep-alives use up numbers, against Part 4, 5.14.1.1; null until the server shows it.</summary>
    public bool? NumbersKeepAlives { get; set; }

    /// <summary>The server's time in the last message that was taken.</summary>
    public DateTime LastPublishTime { get; set; }

    /// <summary>On the monotonic clock.</summary>
    public long Heard { get; set; }

    /// <summary>The server's time when it last had nothing more to send; null if it has since been cut off, or has more.</summary>
    public DateTime? CompleteThrough { get; set; }

    /// <summary>Since when each of its messages has announced more, on the monotonic clock; null if the last did not.</summary>
    public long? BehindSince { get; set; }

    /// <summary>An interval that a server has revised, which may be any number.</summary>
    public static TimeSpan SpanOf(double milliseconds) =>
        TimeSpan.FromMilliseconds(milliseconds > 0 ? Math.Min(milliseconds, TimeSpan.MillisecondsPerHour) : 0);

    /// <summary>Sequence numbers wrap to 1, not to 0 (Part 4, 5.14.1.1).</summary>
    public static uint After(uint number) => number == uint.MaxValue ? 1 : number + 1;

    /// <summary>How many messages lie between the one that is due and this one; negative for one that we have had.</summary>
    public int MissingBefore(uint number)
    {
        var distance = unchecked((int)(number - NextNumber));
        return distance > 0 && number < NextNumber ? distance - 1 : distance;
    }
}
