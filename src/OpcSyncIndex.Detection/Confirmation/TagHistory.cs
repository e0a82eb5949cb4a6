using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>A number for each tag and each recent scan, newest first. Tags lie in blocks of eight, so a block's scan is one vector.</summary>
internal sealed class TagHistory(int tags)
{
    public const int Scans = 192, Lanes = 8;

    // New scans fill the spare room in front of a block, so the values need moving only when it is used up.
    private const int SpareScans = 16, BlockScans = SpareScans + Scans;

    private readonly float[] _values = new float[BlocksFor(tags) * BlockScans * Lanes];
    private int _newest;

    public int Blocks { get; } = BlocksFor(tags);

    public ref float this[int tag, int age]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _values[(tag & -Lanes) * BlockScans + (_newest + age) * Lanes + (tag & (Lanes - 1))];
    }

    public static int BlocksFor(int tags) => (tags + Lanes - 1) / Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Vector256<float>> Block(int block) =>
        MemoryMarshal.Cast<float, Vector256<float>>(_values.AsSpan((block * BlockScans + _newest) * Lanes, Scans * Lanes));

    /// <summary>Ages every value by a scan. The newest ones are then zero.</summary>
    public void Advance()
    {
        if (_newest == 0)
        {
            _values.AsSpan(0, _values.Length - SpareScans * Lanes).CopyTo(_values.AsSpan(SpareScans * Lanes));
            _newest = SpareScans;
        }
        for (var at = --_newest * Lanes; at < _values.Length; at += BlockScans * Lanes)
            _values.AsSpan(at, Lanes).Clear();
    }

    public void Clear() => Array.Clear(_values);

    public void Clear(int tag)
    {
        for (var age = 0; age < Scans; age++)
            this[tag, age] = 0;
    }

    /// <summary>Writes each tag's sum of products with a pattern, taking the tag's values from <paramref name="firstAge"/> on.</summary>
    public void Project(ReadOnlySpan<float> pattern, int firstAge, Span<float> products)
    {
        for (var block = 0; block < Blocks; block++)
        {
            var values = Block(block).Slice(firstAge, pattern.Length);
            Vector256<float> even = default, odd = default;
            for (var age = 0; age + 1 < values.Length; age += 2)
            {
                even += values[age] * pattern[age];
                odd += values[age + 1] * pattern[age + 1];
            }
            (even + odd).CopyTo(products[(block * Lanes)..]);
        }
    }

    public void Transfer(StateCodec state)
    {
        state.Values<float>(_values);
        state.Value(ref _newest);
    }
}
