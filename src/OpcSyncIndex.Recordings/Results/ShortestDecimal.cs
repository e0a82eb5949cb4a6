using System.Globalization;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>
/// Writes the shortest decimal that reads back as the same double. The runtime's formatter does too, but was the
/// largest cost of a long analysis. Numbers that need no exponent fit exact 128-bit arithmetic, and the runtime keeps
/// the rest.
/// </summary>
internal static class ShortestDecimal
{
    private static readonly ulong[] PowersOfFive =
        [.. Enumerable.Range(0, 22).Select(power => (ulong)System.Numerics.BigInteger.Pow(5, power))];

    /// <summary>Returns the number of bytes written, at most 24.</summary>
    public static int Write(double value, Span<byte> room)
    {
        int written;
        if (value == 0)
        {
            room[0] = (byte)'0';
            return 1;
        }
        if (Math.Abs(value) is not (>= 1e-4 and < 1e15))
            return value.TryFormat(room, out written, default, CultureInfo.InvariantCulture) ? written : 0;

        var sign = value < 0 ? 1 : 0;
        room[0] = (byte)'-';
        room = room[sign..];
        var (digits, decimals) = Split(Math.Abs(value));
        digits.TryFormat(room, out written, default, CultureInfo.InvariantCulture);
        if (decimals == 0)
            return sign + written;

        var whole = Math.Max(1, written - decimals);
        var kept = Math.Min(written, decimals);
        var length = whole + 1 + decimals;
        room[(written - kept)..written].CopyTo(room[(length - kept)..]);
        room[(written - kept)..(length - kept)].Fill((byte)'0');
        room[whole] = (byte)'.';
        return sign + length;
    }

    private static (ulong Digits, int Decimals) Split(double value)
    {
        var bits = BitConverter.DoubleToUInt64Bits(value);
        var exponent = (int)(bits >> 52) - 1023;
        var mantissa = bits & ((1UL << 52) - 1) | 1UL << 52;

        // Scaled to 17 or 18 digits (78913 / 2^18 is log10 2), the value is exact / 2^shift.
        var decimals = 16 - (exponent * 78913 >> 18);
        var halfGap = PowersOfFive[decimals];
        var exact = Math.BigMul(2 * mantissa, halfGap);
        var shift = 53 - exponent - decimals;

        // Every whole number above low and up to high reads back as the value. Drop digits while one remains.
        var low = (ulong)((exact - halfGap) >> shift);
        var high = (ulong)((exact + halfGap) >> shift);
        var twice = (ulong)(exact >> (shift - 1));
        while (decimals > 0 && high / 10 > low / 10)
        {
            low /= 10;
            high /= 10;
            twice /= 10;
            decimals--;
        }
        return (Math.Clamp((twice + 1) / 2, low + 1, high), decimals);
    }
}
