using System.Text.RegularExpressions;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>Parts names into words, so that "Latimer" is never taken to say "time".</summary>
internal static partial class Words
{
    /// <summary>In lower case. "Bus4_TotalkW" gives bus, 4, total and kw.</summary>
    public static string[] Of(string text) => [.. Find(text).Select(word => word.Value.ToLowerInvariant())];

    public static MatchCollection Find(string text) =>
        Word().Matches(text.Length > Limits.NameLength ? text[..Limits.NameLength] : text);

    /// <summary>The letters and digits alone, in lower case.</summary>
    public static string Joined(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static HashSet<string> Set(string words) => [.. words.Split(' ')];

    // Units come first, because their capitals start no new word.
    [GeneratedRegex("""
        (?i:[kmg]?var[hs]?|[kmg]wh?|[km]va?|[кмг]?(?:вт|вар|ва)|кв) (?: (?!\p{L}) | (?=\p{Lu}\p{Ll}) )
        | (?i:[km](?:wh?|varh?) (?=tot|del|rec|avg|net|sum|dem|load|imp|exp)) | kWh? | kVA[rR]?
        | \p{Lu}? (?: (?!k[WV](?!\p{Ll}{2})) \p{Ll} )+
        | \p{Lu}+ (?!\p{Ll})
        | \p{L}+ | [0-9]+ | [%°℃]
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex Word();
}
