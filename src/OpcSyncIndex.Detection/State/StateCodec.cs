using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Saves or loads a detector's state. Each part lists its fields once, in a Transfer method, so the two cannot
/// disagree.
/// </summary>
/// <remarks>
/// The layout is a format version, the fields in the order of those methods, and a CRC-32C of all that. Every field is
/// little-endian and has the size of its type: there is no padding, and a list starts with its count. Whoever adds,
/// moves or removes a field raises <see cref="CurrentFormat"/>, and reads the older ones by <see cref="Format"/>.
/// </remarks>
internal sealed class StateCodec
{
    public const int CurrentFormat = 3;

    private readonly ArrayBufferWriter<byte>? _output;
    private ReadOnlyMemory<byte> _input;

    private StateCodec(ArrayBufferWriter<byte> output) => _output = output;

    private StateCodec(byte[] input) => _input = input;

    public bool IsLoading => _output is null;

    /// <summary>The format that is being read or written.</summary>
    public int Format { get; private set; } = CurrentFormat;

    public static byte[] Save(Action<StateCodec> transfer)
    {
        var output = new ArrayBufferWriter<byte>();
        var codec = new StateCodec(output);
        codec.Require(CurrentFormat);
        transfer(codec);
        codec.Require(Checksum(output.WrittenSpan));
        return output.WrittenSpan.ToArray();
    }

    public static bool TryLoad(ReadOnlySpan<byte> saved, Action<StateCodec> transfer)
    {
        if (saved.Length < sizeof(int))
            return false;
        var fields = saved[..^sizeof(int)];
        if (BinaryPrimitives.ReadInt32LittleEndian(saved[^sizeof(int)..]) != Checksum(fields))
            return false;
        try
        {
            var codec = new StateCodec(fields.ToArray());
            codec.Format = codec.Count(CurrentFormat, limit: CurrentFormat);
            transfer(codec);
            return codec._input.IsEmpty;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public bool Field(bool value) => Field(value ? (byte)1 : (byte)0) != 0;

    public float Field(float value) => BitConverter.Int32BitsToSingle(Field(BitConverter.SingleToInt32Bits(value)));

    public double Field(double value) => BitConverter.Int64BitsToDouble(Field(BitConverter.DoubleToInt64Bits(value)));

    /// <summary>A number that may be missing, which is saved as NaN.</summary>
    public double? Field(double? value) => Field(value ?? double.NaN) is var saved and not double.NaN ? saved : null;

    /// <summary>A time in UTC, as its ticks.</summary>
    public DateTime Field(DateTime time) => TimeOf(Field(time.Ticks));

    /// <summary>A time that may be missing, which is saved as -1.</summary>
    public DateTime? Field(DateTime? time) => Field(time?.Ticks ?? -1) is var ticks and >= 0 ? TimeOf(ticks) : null;

    /// <summary>
    /// Saves <paramref name="value"/> and returns it, or returns the value that was saved in its place.
    /// </summary>
    public T Field<T>(T value) where T : unmanaged, IBinaryInteger<T>
    {
        var size = value.GetByteCount();
        if (_output is null)
            return T.ReadLittleEndian(Take(size), isUnsigned: T.IsPositive(T.AllBitsSet));
        _output.Advance(value.WriteLittleEndian(_output.GetSpan(size)));
        return value;
    }

    public void Fields(Span<float> values)
    {
        if (BitConverter.IsLittleEndian)
        {
            Bytes(MemoryMarshal.AsBytes(values));
            return;
        }
        foreach (ref var value in values)
            value = Field(value);
    }

    public void Fields(Span<double> values)
    {
        foreach (ref var value in values)
            value = Field(value);
    }

    /// <summary>A count or an index, which is refused unless it lies from 0 to <paramref name="limit"/>.</summary>
    public int Count(int value, int limit)
    {
        value = Field(value);
        return value >= 0 && value <= limit ? value : throw new InvalidDataException("A count is out of bounds.");
    }

    public void List<T>(List<T> items, int limit, Func<T> create, Func<T, T> transfer)
    {
        var count = Count(items.Count, limit);
        if (IsLoading)
            items.Clear();
        for (var i = 0; i < count; i++)
        {
            if (IsLoading)
                items.Add(transfer(create()));
            else
                transfer(items[i]);
        }
    }

    /// <summary>A matrix whose rows are padded to whole vectors in memory. Only format 1 saved the padding.</summary>
    public void Rows(Span<double> values, int columns, int stride)
    {
        for (var start = 0; start < values.Length; start += stride)
        {
            Fields(values.Slice(start, columns));
            SkipInFormat1((stride - columns) * sizeof(double));
        }
    }

    /// <summary>Passes over bytes of an earlier format that are of no more use.</summary>
    public void Skip(int bytes) => Take(bytes);

    /// <summary>Passes over bytes that only format 1 has.</summary>
    public void SkipInFormat1(int bytes)
    {
        if (Format == 1)
            Take(bytes);
    }

    /// <summary>Saves a value that a detector must share to load this state.</summary>
    public void Require<T>(T expected) where T : unmanaged, IBinaryInteger<T>
    {
        if (Field(expected) != expected)
            throw new InvalidDataException("The state belongs to another detector.");
    }

    private static DateTime TimeOf(long ticks) => ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
        ? new DateTime(ticks, DateTimeKind.Utc)
        : throw new InvalidDataException("A time is out of bounds.");

    private void Bytes(Span<byte> bytes)
    {
        if (_output is null)
            Take(bytes.Length).CopyTo(bytes);
        else
            _output.Write(bytes);
    }

    private ReadOnlySpan<byte> Take(int size)
    {
        if (size > _input.Length)
            throw new InvalidDataException("The state is cut short.");
        var taken = _input.Span[..size];
        _input = _input[size..];
        return taken;
    }

    private static int Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (var rest in bytes)
            crc = BitOperations.Crc32C(crc, rest);
        return (int)~crc;
    }
}
