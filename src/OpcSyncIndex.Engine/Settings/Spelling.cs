namespace OpcSyncIndex.Engine.Settings;

internal static class Spelling
{
    private const int LongestCompared = 200;

    /// <summary>The candidate that <paramref name="word"/> is probably a slip for; null if none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        if (word.Length > LongestCompared)
            return null;
        return candidates.Where(one => one.Length <= LongestCompared && IsClose(one)).MinBy(DistanceTo);

        int DistanceTo(string candidate) => Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant());

        bool IsClose(string candidate) =>
            DistanceTo(candidate) <= Math.Max(2, word.Length / 3)
            || (word.Length > 3 && candidate.Contains(word, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Levenshtein's.</summary>
    private static int Distance(string one, string other)
    {
        var row = Enumerable.Range(0, other.Length + 1).ToArray();
        foreach (var letter in one)
        {
            var diagonal = row[0];
            row[0]++;
            for (var column = 1; column < row.Length; column++)
            {
                var replaced = diagonal + (letter == other[column - 1] ? 0 : 1);
                var addedOrDropped = Math.Min(row[column], row[column - 1]) + 1;
                diagonal = row[column];
                row[column] = Math.Min(replaced, addedOrDropped);
            }
        }

        return row[^1];
    }
}
