using System.Globalization;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>Numbers that may stand for a missing value, besides those of <see cref="Detection.Placeholder"/>.</summary>
internal static class Placeholders
{
    private static readonly HashSet<string> EndsOfRanges = Words.Set(
        "32767 32768 65535 65536 8388607 8388608 16777215 2147483647 2147483648 4294967295 4294967296");

    /// <summary>
    /// A run of nines or the end of an integer's range, with the decimal mark anywhere. A load may be 65,535 kW, so
    /// these count only when they lie far from all its other values.
    /// </summary>
    public static bool IsPossible(double value)
    {
        var digits = Math.Abs(value).ToString("E11", CultureInfo.InvariantCulture)[..13].Remove(1, 1).TrimEnd('0');
        return EndsOfRanges.Contains(digits)
            || (value < 0 && digits is "1" or "99" or "99925" or "8888" or "7999" or "9998" or "128")
            || (value >= 1e9 && digits == "1")
            || (digits.Length >= 3 && digits.All(digit => digit == '9'));
    }
}
