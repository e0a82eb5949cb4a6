using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>
/// Leaves out what the names show when they are read side by side. "Alder_Q" is reactive power beside "Alder_P", and
/// "Hall (A)" is a hall beside "Hall (B)".
/// </summary>
internal static partial class NameScreen
{
    /// <summary>The letters that stand for a quantity or a unit.</summary>
    private const string Symbols = "AEFIPQSTUVW";

    public static void Apply(IReadOnlyList<Series> all)
    {
        FindAlphabets(all);
        LeaveOutAmperes(all);
        LeaveOutHinted(all);
        LeaveOutGluedQ(all);
        LeaveOutStatistics(all);
    }

    private static string Key(IEnumerable<string> words) => string.Join(' ', words);

    /// <summary>Names that differ in a last letter are labelled by it, if one of the letters is no symbol.</summary>
    private static void FindAlphabets(IReadOnlyList<Series> all)
    {
        var families = all.Where(series => !series.EndsInLabel)
            .Select(series => (Series: series, Letter: LastLetter().Match(series.Label)))
            .Where(entry => entry.Letter.Success)
            .GroupBy(entry => entry.Series.Label[..entry.Letter.Index]);
        foreach (var family in families.Where(family => family.Count() > 1))
        {
            var letters = string.Concat(family.Select(entry => entry.Letter.Value)).ToUpperInvariant();
            var isPower = letters.Contains('P') && letters.Contains('Q') && !letters.Contains('R');
            var isCompass = letters.Contains('E') && letters.All("ESW".Contains);
            if (isPower || (letters.All(Symbols.Contains) && !isCompass))
                continue;
            foreach (var (series, letter) in family)
                series.TakeLetterAsLabel(letter.Index);
        }
    }

    /// <summary>Names that differ from others in a q for a p, as "ALDERQ" does, are reactive power.</summary>
    private static void LeaveOutGluedQ(IReadOnlyList<Series> all)
    {
        var labels = all.Select(series => series.Label).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var reactive = all.Where(series => series is { IsLoad: true, EndsInLabel: false } && HasTwin(series.Label))
            .ToList();
        if (reactive.Count > 1 || reactive is [{ Label: ['Q', >= 'a' and <= 'z', ..] }])
            reactive.ForEach(series => series.LeaveOut(Quantities.Reactive));

        bool HasTwin(string label) => Enumerable.Range(0, label.Length).Any(place =>
            label[place] is 'q' or 'Q' && Has(label, place, 'p') && !Has(label, place, 'r'));

        bool Has(string label, int place, char letter) =>
            labels.Contains($"{label[..place]}{letter}{label[(place + 1)..]}");
    }

    /// <summary>"(A)" is amperes, unless some name ends in a B.</summary>
    private static void LeaveOutAmperes(IReadOnlyList<Series> all)
    {
        if (all.Any(series => series.Unit is null && Words.Of(series.Label) is [.., "b"]))
            return;
        foreach (var series in all.Where(series => series is { Measure.MayBeAmperes: true, Unit: null }))
            series.LeaveOut("current in A, not active power", plainly: true);
    }

    /// <summary>A doubtful word counts when the rest of the name is that of a load.</summary>
    private static void LeaveOutHinted(IReadOnlyList<Series> all)
    {
        var loads = all.Where(series => series.IsLoad).ToList();
        var stems = loads.Select(series => Key(series.Measure.Stem)).ToHashSet();
        var active = loads.Where(series => series.IsActive).Select(series => Key(series.Measure.Stem)).ToHashSet();
        var withP = loads.Where(series => series.Measure.Says("p")).Select(series => Key(series.Measure.Stem))
            .ToHashSet();
        foreach (var series in loads)
        {
            var stem = series.Measure.Stem;
            for (var i = 0; i < stem.Length; i++)
            {
                if (Quantities.HintOf(stem[i]) is not { } quantity || IsLabel(stem, i, stems))
                    continue;
                var owner = Key(stem.Where((_, other) => other != i));
                var isTelling = Quantities.IsTelling(stem[i]);
                var isBesideLoad = active.Contains(owner) || (isTelling && stems.Contains(owner));
                var isWholeName = owner == "" && isTelling;
                if (stem[i] == "q" && withP.Contains(owner) && !series.Measure.Says("p"))
                    series.LeaveOut(quantity);
                else if (series.Unit is null && (stem[i] == "q" || !series.IsActive) && (isBesideLoad || isWholeName))
                    series.LeaveOut($"{quantity}, not active power");
            }
        }
    }

    /// <summary>Whether the letter is one of an alphabet of names, as Q is beside R.</summary>
    private static bool IsLabel(string[] stem, int i, HashSet<string> stems)
    {
        var neighbour = stem[i] switch
        {
            "a" => "b",
            "q" or "s" or "t" => "r",
            "e" or "f" => "d",
            "i" => "h",
            "u" or "v" => "x",
            _ => null,
        };
        return neighbour is not null
            && stems.Contains(Key(stem.Select((word, other) => other == i ? neighbour : word)));
    }

    /// <summary>Of a load's minimum, average and maximum, the average stays.</summary>
    private static void LeaveOutStatistics(IReadOnlyList<Series> all)
    {
        foreach (var same in all.Where(series => series.IsLoad).GroupBy(series => Key(series.Measure.Stem)))
        {
            var best = same.MinBy(Rank)!;
            foreach (var series in same.Where(series => Rank(series) > Rank(best)))
                series.LeaveOut("a further figure of a load, such as its minimum or maximum");
        }

        static int Rank(Series series) => series.Measure.Rest switch
        {
            var words when Quantities.Average.Overlaps(words) => 1,
            var words when Quantities.Maximum.Overlaps(words) => 2,
            var words when Quantities.Companions.Overlaps(words) => 3,
            _ => 0,
        };
    }

    [GeneratedRegex(@"(?<=[ ._:/(\[-])[A-Za-z](?=[)\]]?$)")]
    private static partial Regex LastLetter();
}
