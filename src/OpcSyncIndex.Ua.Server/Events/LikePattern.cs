namespace OpcSyncIndex.Ua.Server;

/// <summary>The wildcards of the Like operator (Part 4, 7.7.3). It backtracks to the last '%' only, so no pattern takes long.</summary>
internal static class LikePattern
{
    private const int MaxLength = 256;

    public static bool Matches(string text, string pattern)
    {
        if (pattern.Length > MaxLength)
            return false;
        var (at, next) = (0, 0);
        (int At, int Next)? retry = null;
        while (at < text.Length)
        {
            if (next < pattern.Length && pattern[next] == '%')
                retry = (at, ++next);
            else if (next < pattern.Length && MatchOne(text[at], pattern.AsSpan(next)) is > 0 and var length)
                (at, next) = (at + 1, next + length);
            else if (retry is var (from, after))
                retry = (at, next) = (from + 1, after);
            else
                return false;
        }

        return !pattern.AsSpan(next).ContainsAnyExcept('%');
    }

    /// <summary>How much of the pattern the character uses up; 0 if it does not match.</summary>
    private static int MatchOne(char character, ReadOnlySpan<char> pattern) => pattern switch
    {
        ['_', ..] => 1,
        ['\\', var escaped, ..] => character == escaped ? 2 : 0,
        ['[', '^', ..] when pattern.IndexOf(']') is > 2 and var end => IsListed(character, pattern[2..end]) ? 0 : end + 1,
        ['[', ..] when pattern.IndexOf(']') is > 1 and var end => IsListed(character, pattern[1..end]) ? end + 1 : 0,
        _ => character == pattern[0] ? 1 : 0,
    };

    private static bool IsListed(char character, ReadOnlySpan<char> list) => list switch
    {
        [var low, '-', var high, .. var rest] => (low <= character && character <= high) || IsListed(character, rest),
        [var only, .. var rest] => character == only || IsListed(character, rest),
        _ => false,
    };
}
