using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>The words that historians put at the top of a column. They only support what the values show.</summary>
internal static partial class Headers
{
    private const RegexOptions Loosely = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>In order of preference.</summary>
    public static readonly string[] Tag = (
        "tagname tagpath varname tag pointname point pipoint substation variable variablename signal channel item "
        + "itemname itemid metric series displayname name path nodeid node field sensor meter station bus "
        + "datapoint messstelle entityid tagid pointid valueid tagindex id").Split(' ');

    /// <summary>In order of preference.</summary>
    public static readonly string[] Value = (
        "value varvalue valuey realvalue floatvalue numericvalue doublevalue val wert messwert valeur valor valore "
        + "mw activepower power powermw pmw loadmw load kw powerkw reading average avg mean p v y").Split(' ');

    private static readonly HashSet<string> Bookkeeping =
        Words.Set("row rowid index no nr id unnamed0 indexlevel0 seq sequence record result table marker port");

    private static readonly HashSet<string> IdWords = Words.Set(
        "id no nr num number index idx key address addr serial");

    private static readonly HashSet<string> OtherNumbers = Words.Set(
        "row seq sequence count counter samples version ver firmware fw revision ip mac latitude longitude lat lon "
        + "year month day weekday week hour minute dst uptime zone");

    private static readonly HashSet<string> Remarks = Words.Set(
        "comment comments remark remarks note notes annotation annotations annotated message kommentar bemerkung");

    private static readonly HashSet<string> QualityWords = Words.Set(
        "quality qual status statuscode validity valid isvalid isgood good questionable qualität qualite qualité "
        + "calidad dataintegrity integrity");

    private static readonly HashSet<string> PossibleQualityWords = Words.Set("q qc qf qy flag flags state health güte");

    public static int Rank(string[] words, string header) => Array.IndexOf(words, Words.Joined(WithoutUnit(header)));

    public static bool Is(string[] words, string header) => Rank(words, header) >= 0;

    public static bool IsTime(string header) => Words.Of(header).Any(TimeWord().IsMatch) || IsPlainlyTime(header);

    /// <summary>The header says time and little else, unlike "Times Square".</summary>
    public static bool IsPlainlyTime(string header) => PlainTime().IsMatch(string.Join(' ', Words.Of(header)));

    public static bool IsUnit(string header) => UnitWord().IsMatch(string.Join(' ', Words.Of(header)));

    public static bool IsBookkeeping(string header) => Bookkeeping.Contains(Words.Joined(header));

    public static bool IsRemark(string header) => Words.Of(header) is [.., var last] && Remarks.Contains(last);

    public static bool IsId(string header) => Is(Tag, header)
        || (Words.Of(header) is [.., var last] && (IdWords.Contains(last) || GluedId().IsMatch(last)));

    /// <summary>Whether whole or unchanging numbers under this header count or identify something.</summary>
    public static bool IsNoMeasurement(string header) =>
        IsId(header) || (Words.Of(header) is [.., var last] && OtherNumbers.Contains(last));

    public static bool IsQuality(string header) => Words.Of(header).Any(word =>
        QualityWords.Contains(word) || word.Contains("quality", StringComparison.Ordinal));

    public static bool MayBeQuality(string header) =>
        PossibleQualityWords.Overlaps(Words.Of(header)) || QualityCodes.TrueIsGood(header) is not null;

    /// <summary>The words of a header such as "Bus4 Quality" that say whose quality or unit it is.</summary>
    public static string[] Owner(string header) =>
    [
        .. Words.Of(header).Where(word =>
            !IsQuality(word) && !MayBeQuality(word) && !IsUnit(word) && word is not ("code" or "is")),
    ];

    public static string WithoutValueWord(string header) => ValueSuffix().Replace(header, "");

    public static string WithoutTimeWord(string header) => TimeSuffix().Replace(header, "");

    /// <summary>"Bus4 [kW]" gives "Bus4". A unit without brackets, as in "Bus4.kW", stays in the name.</summary>
    public static string WithoutUnit(string header) =>
        BracketedUnit().Match(header) is { Success: true } bracket && Units.IsKnown(bracket.Groups[1].ValueSpan)
            ? header[..bracket.Index]
            : header;

    [GeneratedRegex(
        "^(time(?!out)|date|zeit|datum|epoch|elapsed)|(time|stamp|zeit)$|^(fecha|hora|heure|temps|tiempo|ts|utc)$")]
    private static partial Regex TimeWord();

    [GeneratedRegex(
        @"^(?:(t|ts|time|timestamp|date|datetime|zeit|temps|tiempo|elapsed|epoch|utc|sod|secs?|seconds?|minutes|hours)"
        + @"( (s|ms|us|ns|h|d|in|of|day|stamp|time|since|midnight|start|sec\w*|min\w*|h(ou)?rs?|milli\w*|days))*"
        + @"|(s|ms|us|min|milli\w*) (since|of day|from start).*)$")]
    private static partial Regex PlainTime();

    [GeneratedRegex(@"units?\b|\b(uom|eu|egu|einheit|unité|unidad)\b")]
    private static partial Regex UnitWord();

    [GeneratedRegex("..(number|nummer|index)$|(tag|point|meter|device|sensor|element|station|site|channel)id$")]
    private static partial Regex GluedId();

    [GeneratedRegex(@"[ ._:/-]+(valuey|y value|value|wert)$", Loosely)]
    private static partial Regex ValueSuffix();

    [GeneratedRegex(
        @"(^|[ ._:/-]+)(date ?/? ?time|time ?stamps?|time|date|datum|zeit|zeitstempel)([ .]\d+)?$", Loosely)]
    private static partial Regex TimeSuffix();

    [GeneratedRegex(@"\s*[(\[]\s*([^()\[\]]{1,10}?)\s*[)\]]$")]
    private static partial Regex BracketedUnit();
}
