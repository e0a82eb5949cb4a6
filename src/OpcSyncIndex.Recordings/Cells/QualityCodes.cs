using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>
/// Works out which cells of a quality column mean good. Zero is good in OPC UA, PI and Wonderware and bad in OPC DA and WinCC,
/// so the other codes in the column have to say which convention holds.
/// </summary>
internal static partial class QualityCodes
{
    /// <summary>The good ones among <paramref name="seen"/>, or null if they do not tell.</summary>
    public static HashSet<string>? Good(string header, IReadOnlyCollection<string> seen)
    {
        var numbers = seen.Select(Number).OfType<long>().ToList();
        var trueIsGood = TrueIsGoodHeader().IsMatch(header);
        var trueIsBad = TrueIsBadHeader().IsMatch(header);
        Func<long, bool>? isGood = numbers switch
        {
            _ when trueIsBad => code => code == 0,
            // OPC DA: the two high bits of the low byte. WinCC's native code has 0x80 as good too.
            _ when numbers.Exists(code => code is >= 192 and <= 219) => code => code is >= 0 and < 0x10000 && (code & 0xC0) == 0xC0,
            _ when numbers.Contains(128) => code => code is >= 128 and < 192,
            _ when trueIsGood => code => code == 1,
            _ when numbers.Contains(100) => code => code == 100,
            // OPC UA Part 4, 7.39: the two high bits give the severity. PI's system states are negative.
            _ when numbers.TrueForAll(code => code is <= 0 or >= 0x10000) => code => code is >= 0 and < 0x4000_0000,
            [1] => _ => true,
            _ => null,
        };

        var good = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var cell in seen)
        {
            bool? verdict = cell switch
            {
                "" => true,
                _ when Number(cell) is { } code => isGood?.Invoke(code),
                _ when bool.TryParse(cell, out var flag) => flag != trueIsBad,
                _ when IsGoodWord().IsMatch(cell) => true,
                _ when IsBadWord().IsMatch(cell) || seen.Any(IsGoodWord().IsMatch) || (isGood is not null && numbers.Any(isGood)) => false,
                _ => null,
            };
            if (verdict is null)
                return null;
            if (verdict.Value)
                good.Add(cell);
        }
        return good;
    }

    public static bool IsWord(string cell) => IsGoodWord().IsMatch(cell);

    private static long? Number(string cell) =>
        cell.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            ? long.TryParse(cell.AsSpan(2), NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var hex) ? hex : null
            : long.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var plain) ? plain : null;

    [GeneratedRegex("^(good|(ok|g|gut|gültig|valid|normal|bon|bonne|bueno|buena)$)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex IsGoodWord();

    [GeneratedRegex("bad|uncertain|invalid|error|fail|stale|suspect|question|doubt|timeout|no ?data|schlecht", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex IsBadWord();

    [GeneratedRegex("valid|good|gültig", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TrueIsGoodHeader();

    [GeneratedRegex("questionable|invalid", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TrueIsBadHeader();
}
