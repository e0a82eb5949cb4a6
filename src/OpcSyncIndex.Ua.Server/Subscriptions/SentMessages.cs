namespace OpcSyncIndex.Ua.Server;

/// <summary>A subscription's sequence numbers and its retransmission queue (Part 4, 5.14.1.1).</summary>
internal sealed class SentMessages(SubscriptionTable table)
{
    /// <summary>The specification asks for twice as many messages as a session may have Publish requests.</summary>
    private const int MessagesPerRequest = 2;

    /// <summary>One subscription may take one such share of the server's bytes.</summary>
    private const int SharesOfServer = 8;

    private readonly List<(NotificationMessage Message, int Bytes)> _kept = [];
    private int _bytes;

    public uint NextSequenceNumber { get; set; } = 1;

    public uint[] Available => [.. _kept.Select(entry => entry.Message.SequenceNumber)];

    public NotificationMessage Add(EncodedStructure[] notifications, DateTime now)
    {
        var message = new NotificationMessage
        {
            SequenceNumber = NextSequenceNumber,
            PublishTime = now,
            NotificationData = [.. notifications],
        };
        NextSequenceNumber = NextSequenceNumber == uint.MaxValue ? 1 : NextSequenceNumber + 1;
        while (_kept.Count > 0 && IsFull())
            RemoveAt(0);
        _kept.Add((message, notifications.Sum(notification => notification.Body.Length)));
        Count(_kept[^1].Bytes);
        return message;
    }

    public NotificationMessage? Find(uint sequenceNumber) => IndexOf(sequenceNumber) is >= 0 and var index ? _kept[index].Message : null;

    public StatusCode Acknowledge(uint sequenceNumber)
    {
        if (IndexOf(sequenceNumber) is not (>= 0 and var index))
            return StatusCode.BadSequenceNumberUnknown;
        RemoveAt(index);
        return StatusCode.Good;
    }

    public void Clear()
    {
        Count(-_bytes);
        _kept.Clear();
    }

    private int IndexOf(uint sequenceNumber) => _kept.FindIndex(entry => entry.Message.SequenceNumber == sequenceNumber);

    private void RemoveAt(int index)
    {
        Count(-_kept[index].Bytes);
        _kept.RemoveAt(index);
    }

    private bool IsFull() =>
        _kept.Count >= MessagesPerRequest * table.Limits.PublishRequests
        || _bytes >= table.Limits.RepublishBytes / SharesOfServer
        || table.RepublishBytes >= table.Limits.RepublishBytes;

    private void Count(int bytes)
    {
        _bytes += bytes;
        table.RepublishBytes += bytes;
    }
}
