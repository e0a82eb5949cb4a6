using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>The words that historians put at the top of a column. Each list is in order of preference.</summary>
internal static partial class Headers
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public static readonly string[] Tag = Words(
        "tagname tagpath varname tag pointname point pipoint substation variable variablename signal channel item itemname itemid metric series "
        + "displayname name path nodeid node field sensor meter station bus datapoint messstelle entityid tagid pointid valueid tagindex id");

    public static readonly string[] Value = Words(
        "value varvalue valuey realvalue floatvalue numericvalue doublevalue val wert messwert valeur valor valore mw activepower power powermw pmw "
        + "loadmw load kw powerkw reading average avg mean p v y");

    public static readonly string[] Quality = Words(
        "opcquality quality qualitycode dataquality statuscode validity valid isvalid isgood good dataintegrity qualität qualite qualité calidad "
        + "status qualitydetail questionable qual q");

    public static readonly string[] Unit = Words("unit units uom engunits engineeringunits unitsabbreviation einheit");
    public static readonly string[] Milliseconds = Words("millitm ms msec millis millisecond milliseconds");
    public static readonly string[] PreferredTime = Words("sourcetimestamp sourcetime timestamputc timeutc utc");

    /// <summary>Columns that number rows or describe a query.</summary>
    public static readonly string[] Bookkeeping = Words("row rowid index no nr id unnamed0 seq sequence record result table marker timems flags");

    public static int Rank(string[] words, string header) => Array.IndexOf(words, Key(SplitUnit(header).Name));

    public static bool Is(string[] words, string header) => Rank(words, header) >= 0;

    public static bool IsTime(string header) => TimeWord().IsMatch(header);

    public static bool IsUtc(string header) => UtcWord().IsMatch(header);

    public static bool IsInMilliseconds(string header) => MillisecondWord().IsMatch(header);

    /// <summary>The tag that a header such as "Bus4 Quality" is about, or null.</summary>
    public static string? QualityOf(string header) => QualitySuffix().Match(header) is { Success: true } suffix ? header[..suffix.Index] : null;

    public static string WithoutValueWord(string header) => ValueSuffix().Replace(header, "");

    public static string WithoutTimeWord(string header) => TimeSuffix().Replace(header, "");

    /// <summary>Parts "Bus4 [kW]" into name and unit. A unit that ends a name, as in "Bus4.kW", counts and stays in the name.</summary>
    public static (string Name, string Unit) SplitUnit(string header)
    {
        header = CsvWriter.Unguard(header);
        if (BracketedUnit().Match(header) is { Success: true } bracket && Units.IsKnown(bracket.Groups[1].ValueSpan))
            return (header[..bracket.Index], bracket.Groups[1].Value);
        return (header, TrailingUnit().Match(header).Groups[1].Value);
    }

    private static string Key(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static string[] Words(string words) => words.Split(' ');

    [GeneratedRegex(@"time|date|stamp|epoch|zeit|datum|fecha|hora|heure|^(t|ts|utc|seconds?|elapsed.*)$|^t[ _(\[]", Loosely)]
    private static partial Regex TimeWord();

    [GeneratedRegex(@"(utc|gmt)(?!\s*[+-])", Loosely)]
    private static partial Regex UtcWord();

    [GeneratedRegex(@"[\W_]ms\W?$|milli", Loosely)]
    private static partial Regex MillisecondWord();

    [GeneratedRegex(@"[ ._:/(\[-]+(quality|qual|status|statuscode|validity|qualität|q)[)\]]?$|(?-i:(?<=\w)(Quality|Status))$", Loosely)]
    private static partial Regex QualitySuffix();

    [GeneratedRegex(@"[ ._:/-]+(valuey|y value|value|wert)$", Loosely)]
    private static partial Regex ValueSuffix();

    [GeneratedRegex(@"(^|[ ._:/-]+)(date ?/? ?time|time ?stamps?|time|date|datum|zeit|zeitstempel)([ .]\d+)?$", Loosely)]
    private static partial Regex TimeSuffix();

    [GeneratedRegex(@"\s*[(\[]\s*([^()\[\]]{1,5}?)\s*[)\]]$")]
    private static partial Regex BracketedUnit();

    [GeneratedRegex(@"(?:^|[ ._:/-])(kW|MW|GW|[kM]VAr|[kM]VA|[kM]Wh|kV|Hz)$", Loosely)]
    private static partial Regex TrailingUnit();
}
