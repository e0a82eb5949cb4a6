namespace OpcSyncIndex.Engine.Settings;

internal static class Spelling
{
    private const int LongestCompared = 200;

    /// <summary>The candidate that <paramref name="word"/> is probably a slip for; null if none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates) => word.Length > LongestCompared ? null : candidates
        .Where(candidate => candidate.Length <= LongestCompared)
        .Select(candidate => (Text: candidate, Distance: Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
        .Where(candidate => candidate.Distance <= Math.Max(2, word.Length / 3) || (word.Length > 3 && candidate.Text.Contains(word, StringComparison.OrdinalIgnoreCase)))
        .OrderBy(candidate => candidate.Distance)
        .FirstOrDefault().Text;

    /// <summary>Levenshtein's.</summary>
    private static int Distance(string one, string other)
    {
        var row = Enumerable.Range(0, other.Length + 1).ToArray();
        foreach (var letter in one)
        {
            var diagonal = row[0]++;
            for (var column = 1; column < row.Length; column++)
                (diagonal, row[column]) = (row[column], Math.Min(Math.Min(row[column], row[column - 1]) + 1, diagonal + (letter == other[column - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
