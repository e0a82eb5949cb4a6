namespace OpcSyncIndex.Ua.Server;

/// <summary>Encodes queued notifications straight into a message's bytes (Part 4, 7.25), with no object for each.</summary>
internal static class NotificationEncoder
{
    // Under the size at which .NET treats an array as large, and collects it only with everything else.
    private const int PreferredSize = 80_000;

    // For the rest of a PublishResponse, with all its sequence numbers and results.
    private const int Envelope = 1024;

    public static EncodedStructure[] Drain(Subscription subscription, uint maxCount, int room)
    {
        using var data = new Batch(DataChangeNotification.BinaryEncodingId);
        using var events = new Batch(EventNotificationList.BinaryEncodingId);
        var limit = Math.Min(PreferredSize, room - Envelope);
        while (data.Count + events.Count < maxCount && subscription.NextItem() is { } item)
        {
            var batch = item is DataItem ? data : events;
            var before = batch.Writer.Length;
            batch.Writer.WriteUInt32(item.ClientHandle);
            item.WriteNext(batch.Writer);

            // One notification goes out whatever its size; if it is too large, the client gets the fault.
            if (data.Writer.Length + events.Writer.Length > limit && data.Count + events.Count > 0)
            {
                batch.Writer.Truncate(before);
                break;
            }

            batch.Count++;
            item.RemoveNext();
        }

        data.Writer.WriteNoDiagnosticInfos();
        return data.Count == 0 ? [events.Finish()] : events.Count == 0 ? [data.Finish()] : [data.Finish(), events.Finish()];
    }

    private sealed class Batch : IDisposable
    {
        private readonly NodeId _encoding;

        public Batch(NodeId encoding)
        {
            _encoding = encoding;
            Writer.ReserveInt32();
        }

        public UaWriter Writer { get; } = new();

        public int Count { get; set; }

        public EncodedStructure Finish()
        {
            Writer.PatchInt32(0, Count);
            return new(_encoding, Writer.Written.ToArray());
        }

        public void Dispose() => Writer.Dispose();
    }
}
