using System.Globalization;
using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>What one name, read by itself, says about what is measured.</summary>
internal sealed partial class Measure
{
    /// <summary>Units that are found at the end of a longer word, as in "ALDERMVAR".</summary>
    private static readonly string[] GluedUnits = ["kvar", "mvar", "kwh", "mwh", "kva", "mva", "kw", "mw"];

    private readonly List<string> _words = [];

    public Measure(string name)
    {
        var found = Words.Find(name);
        var words = Words.Of(name);
        for (var i = 0; i < words.Length; i++)
        {
            if (!TakeUnit(name, found, words, i))
                _words.Add(words[i]);
        }

        foreach (Match bracket in Bracket().Matches(name))
        {
            if (!IsVirginia(name, bracket))
                TakeBracket(bracket.Groups[1].Value.Trim());
        }
        if (Unit is null && UnitAtEnd().Match(name) is { Success: true } last)
            SetOther(Units.OtherQuantity(last.Groups["unit"].Value) ?? "another quantity", last.Groups["unit"].Value);

        // A unit of power outweighs a word ("Temp Hall kW"), but reactive power is often given in kW by mistake.
        var named = Quantities.CertainIn(words);
        if (Other is null && (Unit is null || UnitIsDoubtful || named is Quantities.Reactive or "apparent power"))
            Other = named;
        IsActive = Other is null && (Unit is not null || Quantities.Active.Overlaps(words));
        Rest = [.. _words.Where(word => !Quantities.Active.Contains(word) && !Quantities.Filler.Contains(word))];
        Stem = [.. Rest.Where(word => !Quantities.IsStatistic(word))];
    }

    public PowerUnit? Unit { get; private set; }

    /// <summary>The unit is a bare W, which may as well mean west.</summary>
    public bool UnitIsDoubtful { get; private set; }

    /// <summary>What is measured, if that is certainly not active power.</summary>
    public string? Other { get; private set; }

    /// <summary>The unit that <see cref="Other"/> was told by.</summary>
    public string? OtherUnit { get; private set; }

    /// <summary>The name says "(A)", which is amperes unless there is a "(B)".</summary>
    public bool MayBeAmperes { get; private set; }

    public bool IsActive { get; }

    /// <summary>The words that are left without units and words for power.</summary>
    public string[] Rest { get; }

    /// <summary>The words that say whose measurement it is: <see cref="Rest"/> without "max" and the like.</summary>
    public string[] Stem { get; }

    public bool Says(string word) => _words.Contains(word);

    /// <summary>"Ashburn (VA)" is a place, and "Load (VA)" is apparent power.</summary>
    private static bool IsVirginia(string name, Match bracket) => bracket.Value == "(VA)"
        && Words.Of(name[..bracket.Index]) is [.., var before]
        && !Quantities.Active.Contains(before) && !Quantities.Filler.Contains(before);

    /// <summary>The last unit in a name counts.</summary>
    private bool TakeUnit(string name, MatchCollection found, string[] words, int i)
    {
        var word = found[i].Value;
        if (words[i].Length > 4 && Array.Find(GluedUnits, words[i].EndsWith) is { } glued && !Units.IsKnown(word))
        {
            _words.Add(words[i][..^glued.Length]);
            word = glued;
        }
        if (i > 0 && words[i - 1] is "k" or "kilo" or "mega" or "giga" && Units.IsKnown(words[i - 1] + word))
        {
            _words.Remove(words[i - 1]);
            word = words[i - 1] + word;
        }
        if (IsRating(name, found, words, i) || Quantities.NamesAPlace(words, i))
            return false;

        if (Units.Power(word) is { } power)
        {
            var isLetter = word.Length == 1;
            if (isLetter && (Unit is not null || Other is not null || IsPartOfCode(name, found[i])))
                return false;
            if (words.ElementAtOrDefault(i + 1) is "h" or "hr" or "hour" or "hours")
                SetOther("energy", $"{word}h");
            else
                SetPower(power, isDoubtful: isLetter);
            return true;
        }

        var occursInNames = words[i] is "a" or "ka" or "v" or "va" or "var" or "rad";
        if (occursInNames || Units.OtherQuantity(word) is not { } quantity)
            return false;
        if (quantity != Quantities.Voltage || Unit is null)
            SetOther(quantity, word);
        return true;
    }

    private void TakeBracket(string text)
    {
        if (text == "A")
            MayBeAmperes = Unit is null;
        else if (Units.Power(text) is { } power)
            SetPower(power, isDoubtful: false);
        else if (text != "a" && Units.OtherQuantity(text) is { } quantity && (Unit is null || text.Length > 2))
            SetOther(quantity, text);
        else
            return;
        if (text != "A")
            _words.Remove(text.ToLowerInvariant());
    }

    private void SetPower(PowerUnit unit, bool isDoubtful)
    {
        Unit = unit;
        UnitIsDoubtful = isDoubtful;
        Other = null;
        OtherUnit = null;
    }

    private void SetOther(string quantity, string unit)
    {
        Unit = null;
        Other = quantity;
        OtherUnit = unit;
    }

    /// <summary>
    /// "Elm 44kV Feeder" and "Birch 50MW" say how a site is built, not what is measured. "Bus 4 kV" is a voltage.
    /// </summary>
    private static bool IsRating(string name, MatchCollection found, string[] words, int i)
    {
        var before = name[..found[i].Index];
        if (words[i] != "kv")
            return found[i].Value is "MW" or "MVA" && SpacedNumber().IsMatch(before);
        if (Level().Match(before) is not { Success: true } level)
            return false;
        var touchesName = char.IsLetter(before.ElementAtOrDefault(level.Index - 1));
        var touchesUnit = !before.EndsWith(' ');
        if (touchesName != touchesUnit)
            return touchesUnit;
        var kilovolts = double.Parse(level.Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        return Quantities.NameGoesOn(words, i) || !double.IsInteger(kilovolts)
            || Quantities.VoltageLevels.Contains(kilovolts);
    }

    private static bool IsPartOfCode(string name, Match letter) =>
        char.IsAsciiDigit(name.ElementAtOrDefault(letter.Index - 1))
        || char.IsAsciiDigit(name.ElementAtOrDefault(letter.Index + 1));

    [GeneratedRegex(@"[(\[{]([^()\[\]{}]{1,12})[)\]}]")]
    private static partial Regex Bracket();

    [GeneratedRegex(@" [0-9.]+$")]
    private static partial Regex SpacedNumber();

    [GeneratedRegex(@"(?<![0-9])[0-9]{1,3}([.,][0-9]{1,2})? ?$")]
    private static partial Regex Level();

    /// <summary>Units that only their capitals tell from names, and letters that follow a statistic.</summary>
    [GeneratedRegex("""
        [\ _./(\[] (?<unit> [KMGT]iB | k?Nm | kN | Pa | mA | mV | dB | kg | mm | bar | lx ) [)\]]? $
        | \[ (?<unit> [kKMGT]B | g | m | s | [mun]s | K ) \] $
        | _ (rms|RMS|mean|avg|std|min|max|peak) _ (?<unit> [AVg] ) $
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex UnitAtEnd();
}
