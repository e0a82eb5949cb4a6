using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>
/// Works out which cells of a quality column mean good. Zero is good in OPC UA, PI and Wonderware and bad in OPC DA
/// and WinCC, so the other codes in the column have to say which convention holds.
/// </summary>
internal static partial class QualityCodes
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const int DaGood = 192;

    /// <summary>The good ones among <paramref name="seen"/>, or null if they do not tell.</summary>
    public static HashSet<string>? Good(string header, IReadOnlyCollection<string> seen)
    {
        var numbers = seen.Select(Number).OfType<long>().ToList();
        var trueIsGood = TrueIsGood(header);
        var isGood = Convention(numbers, trueIsGood);
        var knowsGood = seen.Any(IsGoodWord) || (isGood is not null && numbers.Exists(isGood));

        var good = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var cell in seen)
        {
            bool? verdict = cell switch
            {
                "" => true,
                _ when Number(cell) is { } code => isGood?.Invoke(code),
                _ when Flag(cell) is { } flag => FlagIsGood(flag, header),
                _ when IsGoodWord(cell) => true,
                _ when IsBadWord(cell) || knowsGood => false,
                _ => null,
            };
            if (verdict is null)
                return null;
            if (verdict.Value)
                good.Add(cell);
        }
        return good;
    }

    /// <summary>What a set flag means under this header, or null if the header does not say.</summary>
    public static bool? TrueIsGood(string header)
    {
        var words = string.Join(' ', Words.Of(header));
        if (TrueIsBadHeader().IsMatch(words))
            return false;
        return TrueIsGoodHeader().IsMatch(words) ? true : null;
    }

    /// <summary>Whether these cells are qualities, whatever stands over them.</summary>
    public static bool AreEvident(IReadOnlyList<string> cells)
    {
        const int FewestCodes = 10;
        if (cells.Count(IsGoodWord) * 2 > cells.Count)
            return true;
        if (cells.Any(cell => cell.Length > 1 && IsGoodWord(cell)) && cells.All(IsWord))
            return true;
        var codes = cells.Select(Number).ToList();
        if (codes.Count < FewestCodes || codes.Contains(null))
            return false;
        // OPC DA's statuses are multiples of four. OPC UA's have a severity in the top bits and an empty low half.
        var isDa = codes.Count(code => code == DaGood) * 2 > codes.Count
            && codes.TrueForAll(code => code is DaGood or 216 || (code is >= 0 and < 96 && code % 4 == 0));
        var isUa = codes.Exists(code => code != 0)
            && codes.TrueForAll(code => code == 0 || (Math.Abs((double)code!) >= 1 << 30 && code % 0x10000 == 0));
        return isDa || isUa || cells.All(cell => cell.StartsWith("0x", StringComparison.OrdinalIgnoreCase));
    }

    public static bool IsWord(string cell) => IsGoodWord(cell) || IsBadWord(cell);

    public static bool IsBadWord(string cell) => BadWord().IsMatch(cell);

    public static bool? Flag(string cell) => cell.ToLowerInvariant() switch
    {
        "true" or "t" or "yes" or "y" or "wahr" or "ja" or "vrai" or "oui" => true,
        "false" or "f" or "no" or "n" or "falsch" or "nein" or "faux" or "non" => false,
        _ => null,
    };

    public static long? Number(string cell)
    {
        var invariant = CultureInfo.InvariantCulture;
        if (cell.StartsWith("0x", StringComparison.OrdinalIgnoreCase))
            return long.TryParse(cell.AsSpan(2), NumberStyles.HexNumber, invariant, out var hex) ? hex : null;
        return long.TryParse(cell.Replace(',', '.'), NumberStyles.Float, invariant, out var plain) ? plain : null;
    }

    private static bool IsGoodWord(string cell) => GoodWord().IsMatch(cell);

    private static bool? FlagIsGood(bool flag, string header)
    {
        if (TrueIsGood(header) is { } trueIsGood)
            return flag == trueIsGood;
        return QualityHeader().IsMatch(header) ? flag : null;
    }

    private static Predicate<long>? Convention(List<long> numbers, bool? trueIsGood) => numbers switch
    {
        _ when trueIsGood == false && !numbers.Contains(DaGood) => code => code == 0,
        // OPC DA: the two high bits of the low byte. WinCC's native code has 0x80 as good too.
        _ when numbers.Exists(code => code is >= DaGood and <= 219) =>
            code => code is >= 0 and < 0x10000 && (code & 0xC0) == 0xC0,
        _ when numbers.Contains(128) => code => code is >= 128 and < DaGood,
        _ when trueIsGood == true => code => code == 1,
        _ when numbers.Contains(100) => code => code == 100,
        // OPC UA Part 4, 7.39: the two high bits give the severity. PI's system states are negative.
        _ when numbers.TrueForAll(code => code is <= 0 or >= 0x10000) => code => code is >= 0 and < 0x4000_0000,
        [1] => _ => true,
        _ => null,
    };

    [GeneratedRegex(
        "^(good(?!(?-i:[a-z]))|(ok|g|gut|gültig|valid|normal|bon|bonne|bueno|buena|buono|bom|goed|god|hyvä|dobry)$)",
        Loosely)]
    private static partial Regex GoodWord();

    [GeneratedRegex(
        "^bad(?!(?-i:[a-z]))|uncertain|invalid|error|fail|stale|suspect|question|doubt|timeout|no ?data|schlecht"
        + "|ungültig|gestört|missing|offline|^nok$|^not |slecht|mauvais|^mal[oa]$",
        Loosely)]
    private static partial Regex BadWord();

    [GeneratedRegex(@"valid|gültig|\b(is)?(good|ok)\b|healthy", Loosely)]
    private static partial Regex TrueIsGoodHeader();

    [GeneratedRegex(
        @"questionable|invalid|ungültig|suspect|uncertain|substituted|estimated|\bnot\b"
        + @"|\b(is)?(bad|err|error|fault|fail|failed|stale|missing)\b",
        Loosely)]
    private static partial Regex TrueIsBadHeader();

    [GeneratedRegex("qual|status|integrity|calidad", Loosely)]
    private static partial Regex QualityHeader();
}
