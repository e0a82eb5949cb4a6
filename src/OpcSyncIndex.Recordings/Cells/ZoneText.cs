using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>A time zone as a header, a title or a column of zones writes it.</summary>
/// <param name="Zone">Null if the name does not settle it, as CST does not.</param>
internal sealed partial record ZoneText(string Text, TimeZoneInfo? Zone)
{
    private const int MostOffsetMinutes = 14 * 60;
    private const int OffsetStepMinutes = 15;

    private static readonly (string Names, string Id)[] Regions =
    [
        ("et ept eastern", "America/New_York"), ("ct cpt", "America/Chicago"),
        ("mt mpt mountain", "America/Denver"), ("pt ppt pacific", "America/Los_Angeles"),
    ];

    public bool IsUtc => Zone is { SupportsDaylightSavingTime: false, BaseUtcOffset.Ticks: 0 };

    /// <summary>The zone that a text such as "Timestamp (UTC-05:00)" names, if any.</summary>
    public static ZoneText? In(string text)
    {
        if (AreaAndCity().Match(text) is { Success: true } city)
            return Named(city.Value);
        text = SpelledSign().Replace(text, sign => sign.Groups["minus"].Success ? "-" : "+");
        var words = Words.Of(text);
        var region = Array.Find(Regions, known => known.Names.Split(' ').Intersect(words).Any());
        if (words.Contains("central"))
            region.Id = words.Any(word => word is "european" or "europe") ? "Europe/Berlin" : "America/Chicago";
        var isElsewhere = words.Any(
            word => word is "australia" or "australian" or "aus" or "africa" or "asia" or "america")
            || (words.Contains("european") && !words.Contains("central"));
        if (region.Id is not null && !isElsewhere)
            return Named(region.Id);
        if (Offset().Match(text) is { Success: true } offset)
        {
            var minutes = Number(offset.Groups["hours"]) * 60 + Number(offset.Groups["minutes"]);
            minutes += offset.Groups["half"].Success ? 30 : 0;
            return Fixed(offset.Groups["sign"].Value == "+" ? minutes : -minutes);
        }

        var zones = words.Where(word => TimeWords.Find(word).Kind is TimeWord.Zone or TimeWord.SharedZone).ToList();
        if (!text.Contains("WEST", StringComparison.Ordinal))
            zones.Remove("west");
        if (zones is ["utc" or "gmt"] && AnyOffset().IsMatch(text))
            return new ZoneText(text, null);
        var isLongName = words.Any(word => word is "standard" or "daylight" or "summer");
        if (zones is [] && region.Id is null && !isLongName)
            return Words.Joined(text).EndsWith("utc", StringComparison.Ordinal) ? Fixed(0) : null;
        if (zones is ["cet", "cest"] or ["mez", "mesz"])
            return Named("Europe/Berlin");
        if (zones is ["est", "edt"])
            return Named("America/New_York");
        if (zones is [var only] && TimeWords.Find(only) is (TimeWord.Zone, var known))
            return Fixed(known);
        return new ZoneText(text, null);
    }

    /// <summary>Whether the cell is a zone and nothing else.</summary>
    public static bool IsWhole(string cell) =>
        WholeOffset().IsMatch(cell)
        || (AreaAndCity().Match(cell) is { Success: true } city && city.Length == cell.Length)
        || (cell is not ("WEST" or "WET" or "Z") && cell.All(char.IsUpper)
            && TimeWords.Find(cell).Kind == TimeWord.Zone);

    /// <summary>A cell of a column of zones. The ranges of hours, minutes, hhmm and seconds hardly overlap.</summary>
    public static ZoneText? OfCell(string cell, bool isWestPositive)
    {
        if (cell is ['+' or '-', '0', _, _, _] or ['+', '1', _, _, _] || NumericTime.Parse(cell) is not { } number)
            return In(cell is [>= '0' and <= '9', ..] ? $"+{cell}" : cell);
        var minutes = Math.Abs(number) switch
        {
            <= 14 => number * 60,
            <= MostOffsetMinutes => number,
            _ => number / 60,
        };
        if (Math.Abs(minutes) > MostOffsetMinutes || minutes % OffsetStepMinutes != 0)
            return null;
        return Fixed(isWestPositive ? -(int)minutes : (int)minutes);
    }

    private static ZoneText? Fixed(int minutes)
    {
        if (Math.Abs(minutes) > MostOffsetMinutes)
            return null;
        var offset = TimeSpan.FromMinutes(minutes);
        var sign = minutes < 0 ? '-' : '+';
        var name = minutes == 0 ? "UTC" : FormattableString.Invariant($"UTC{sign}{offset:hh\\:mm}");
        return new ZoneText(name, TimeZoneInfo.CreateCustomTimeZone(name, offset, null, null));
    }

    private static ZoneText Named(string id) =>
        new(id, TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : null);

    private static int Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        @"(Africa|America|Asia|Atlantic|Australia|Canada|Europe|Indian|Pacific|US)(/[A-Z][A-Za-z_-]+){1,2}")]
    private static partial Regex AreaAndCity();

    [GeneratedRegex(
        @"((?i:utc|gmt)[ _]?|^|[ (\[])(?<sign>[-+−]) ?(?<hours>[0-9]{1,2}?)"
        + @"(:?(?<minutes>[0-9]{2})(:00)?|(?<half>[.,]5)0?|[.,]0+)?(?![0-9:]|[.,][0-9])")]
    private static partial Regex Offset();

    [GeneratedRegex("(?i)(?<=utc|gmt)[ _]?((?<minus>minus|m)|plus|p)[ _]?(?=[0-9])", RegexOptions.CultureInvariant)]
    private static partial Regex SpelledSign();

    [GeneratedRegex("[-+−] ?[0-9]")]
    private static partial Regex AnyOffset();

    [GeneratedRegex(@"^((UTC|GMT) ?[-+−][0-9]{1,2}(:?[0-9]{2})?|[-+−][0-9]{1,2}:[0-9]{2}(:00)?|[-+]0[0-9][03]0)$")]
    private static partial Regex WholeOffset();
}
