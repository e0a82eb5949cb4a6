using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// An alarm's EventId: the activation that it belongs to, the event's time, whether it is active, and a check that ties these to the condition.
/// Nothing in it is random, so it stays valid across a restart, and redundant servers give one event one id (Part 4, 6.6.2.2),
/// even while one of them has not heard of an acknowledgement on the other.
/// </summary>
internal static class AlarmEventId
{
    private const int ContentLength = 17, Length = 24;

    public static byte[] Of(NodeId condition, AlarmState state)
    {
        var id = new byte[Length];
        BinaryPrimitives.WriteInt64BigEndian(id, state.Activation.Ticks);
        BinaryPrimitives.WriteInt64BigEndian(id.AsSpan(8), state.Time.Ticks);
        id[16] = (byte)(state.Active ? 1 : 0);
        Check(condition, id).CopyTo(id, ContentLength);
        return id;
    }

    /// <summary>Whether the id is that of an event in the alarm's present or last activation.</summary>
    public static bool IsCurrent(NodeId condition, AlarmState state, byte[]? id) =>
        id is { Length: Length } && id.AsSpan(ContentLength).SequenceEqual(Check(condition, id))
        && BinaryPrimitives.ReadInt64BigEndian(id) is var activation && state.Activation.Ticks <= activation && activation <= state.LatestActivation.Ticks;

    private static byte[] Check(NodeId condition, byte[] id) => SHA256.HashData([.. id.AsSpan(0, ContentLength), .. Encoding.UTF8.GetBytes(condition.ToString())])[..(Length - ContentLength)];
}
