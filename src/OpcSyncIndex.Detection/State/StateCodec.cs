using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Measures, saves or loads a detector's state. Each part lists its fields once, in a Transfer method, so the three cannot disagree.
/// The layout is the fields' own bytes and a closing CRC-32C.
/// </summary>
internal sealed class StateCodec
{
    private readonly byte[]? _bytes;
    private int _position;

    private StateCodec(byte[]? bytes, bool isLoading) => (_bytes, IsLoading) = (bytes, isLoading);

    public bool IsLoading { get; }

    public static byte[] Save(Action<StateCodec> transfer)
    {
        var measure = new StateCodec(null, isLoading: false);
        transfer(measure);
        var bytes = new byte[measure._position + sizeof(uint)];
        transfer(new StateCodec(bytes, isLoading: false));
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(measure._position), Checksum(bytes.AsSpan(0, measure._position)));
        return bytes;
    }

    public static bool TryLoad(ReadOnlySpan<byte> saved, Action<StateCodec> transfer)
    {
        if (saved.Length < sizeof(uint) || BinaryPrimitives.ReadUInt32LittleEndian(saved[^sizeof(uint)..]) != Checksum(saved[..^sizeof(uint)]))
            return false;
        try
        {
            var codec = new StateCodec(saved[..^sizeof(uint)].ToArray(), isLoading: true);
            transfer(codec);
            return codec._position == codec._bytes!.Length;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public void Value<T>(ref T value) where T : unmanaged => Values(new Span<T>(ref value));

    public void Values<T>(Span<T> values) where T : unmanaged
    {
        var field = MemoryMarshal.AsBytes(values);
        if (IsLoading)
            _bytes.AsSpan(_position, Bounded(field.Length)).CopyTo(field);
        else if (_bytes is not null)
            field.CopyTo(_bytes.AsSpan(_position));
        _position += field.Length;
    }

    public void Items<T>(List<T> items) where T : unmanaged
    {
        var count = items.Count;
        Value(ref count);
        CollectionsMarshal.SetCount(items, Bounded(count));
        Values(CollectionsMarshal.AsSpan(items));
    }

    /// <summary>Saves a value that a detector must share to load this state.</summary>
    public void Require<T>(T expected) where T : unmanaged
    {
        var found = expected;
        Value(ref found);
        if (!EqualityComparer<T>.Default.Equals(found, expected))
            throw new InvalidDataException("The state belongs to another detector.");
    }

    /// <summary>Refuses a count that the rest of the state cannot hold.</summary>
    public int Bounded(int count) =>
        !IsLoading || (count >= 0 && count <= _bytes!.Length - _position) ? count : throw new InvalidDataException("The state is cut short.");

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
            crc = BitOperations.Crc32C(crc, word);
        foreach (var rest in bytes[(bytes.Length & ~7)..])
            crc = BitOperations.Crc32C(crc, rest);
        return ~crc;
    }
}
