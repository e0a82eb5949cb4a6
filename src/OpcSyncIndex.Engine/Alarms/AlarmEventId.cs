using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// The id of an alarm's event: the activation that it belongs to, the event's time, whether it is active, and a check
/// that ties these to the alarm. Nothing in it is random, so it stays valid across a restart, and the two of a pair
/// give one event one id, even while one has not heard of an acknowledgement on the other.
/// </summary>
internal static class AlarmEventId
{
    private const int TimeAt = 8;
    private const int ActiveAt = 16;
    private const int CheckAt = 17;
    private const int Length = 24;

    /// <summary>Goes before the alarm's path in the check. Stored ids depend on it.</summary>
    private const string Salt = "ns=3;s=";

    public static byte[] Of(string path, AlarmState state)
    {
        var id = new byte[Length];
        BinaryPrimitives.WriteInt64BigEndian(id, state.Activation.Ticks);
        BinaryPrimitives.WriteInt64BigEndian(id.AsSpan(TimeAt), state.Time.Ticks);
        id[ActiveAt] = (byte)(state.Active ? 1 : 0);
        Check(path, id).CopyTo(id, CheckAt);
        return id;
    }

    /// <summary>Whether the id is that of an event in the alarm's present or last activation.</summary>
    public static bool IsCurrent(string path, AlarmState state, byte[]? id)
    {
        if (id is not { Length: Length } || !id.AsSpan(CheckAt).SequenceEqual(Check(path, id)))
            return false;
        var activation = BinaryPrimitives.ReadInt64BigEndian(id);
        return state.Activation.Ticks <= activation && activation <= state.LatestActivation.Ticks;
    }

    private static byte[] Check(string path, byte[] id) =>
        SHA256.HashData([.. id.AsSpan(0, CheckAt), .. Encoding.UTF8.GetBytes(Salt + path)])[..(Length - CheckAt)];
}
