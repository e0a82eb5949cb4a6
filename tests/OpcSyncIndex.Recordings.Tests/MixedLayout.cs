using System.Globalization;

namespace OpcSyncIndex.Recordings.Tests;

/// <summary>The <see cref="Plant"/> in a random mix of the forms that exports take.</summary>
internal sealed class MixedLayout
{
    /// <summary>Stands for the separator until that is chosen.</summary>
    private const char Cell = '¦';

    private static readonly Part[] Times =
    [
        new("time", "{t}"), new("", "{t:s}Z"), new("Zeit", "{t:dd.MM.yyyy HH:mm:ss}"), new("ts", "{epoch}"),
        new("Stamp", "{epoch*1000}"), new("Date¦Time", "{t:MM/dd/yyyy}¦{t:h:mm:ss tt}"),
        new("Time (UTC+01:00)", "{t+3600}"), new("Local¦UTC offset", "{t-18000}¦-300"),
        new("Received¦Sampled", "{late}¦{t}"), new("Time", "{t:yy/MM/dd HH:mm:ss}"),
        new("Y¦M¦D¦h¦m¦s", "{t:yyyy¦M¦d¦H¦m¦s}"), new("Time", "{t:dd-MMM-yy HH:mm:ss}"),
    ];

    private static readonly Part[] Extras =
    [
        new("Host", "192.168.100.201"), new("Version", "2.1"), new("Frequency", "{hz}"), new("Grid", "{hz}"),
        new("Seq", "{i+1}"), new("Ambient", "{temp}"), new("Remark", ""), new("Operator", "Smith"),
        new("cos phi", "{pf}"),
    ];

    private static readonly Part[] Qualities =
    [
        new("Quality", "<192|0>"), new("Status", "<Good|Bad>"), new("Valid", "<1|0>"), new("Kennung", "<192|24>"),
        new("Questionable", "<False|True>"), new("Flag", "<|BAD>"), new("Code", "<0x00000000|0x80310000>"),
    ];

    private static readonly Part[] Companions =
    [
        new("Q", "{q}"), new("Mvar", "{q}"), new("kV", "{kv}"), new("PF", "{pf}"), new("max", "{v+1}"),
        new("kWh", "{energy}"),
    ];

    private readonly Random _random;
    private readonly string _unit;
    private readonly string _value;
    private readonly Part? _quality;

    public MixedLayout(int seed)
    {
        _random = new Random(seed);
        var (unit, factor) = Pick<(string, int)>(("", 1), ("MW", 1), ("kW", 1000), ("Watts", 1_000_000));
        _unit = unit;
        var value = $"{{v*{factor}:{Pick("0.##", "F2", "F3")}}}";
        _quality = Chance(3) ? Pick(Qualities) : null;
        var bad = _quality is null ? Pick(null, null, "", "I/O Timeout", "-32768", "-9999", "NaN") : "0";
        HasGaps = bad is not null;
        _value = HasGaps ? $"<{value}|{bad}>" : value;

        var separator = Pick(',', ';', '\t');
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = separator != ',' && Chance(2) ? "," : ".";
        Mark = culture.NumberFormat.NumberDecimalSeparator == "," ? DecimalMark.Comma : DecimalMark.Point;
        var (header, rows) = Chance(2) ? Wide() : Long();
        string[] titles = Pick<string[]>([], [], ["Load report"], ["Site¦North", "Interval¦1", ""]);
        var body = Plant.Write(string.Join(" / ", rows), culture).Split('\n');
        if (Chance(5))
            Array.Reverse(body);
        else if (Chance(5))
            _random.Shuffle(body);
        Text = string.Join(Pick("\n", "\r\n"), [.. titles, .. header, .. body]).Replace(Cell, separator);
    }

    public string Text { get; }

    public DecimalMark Mark { get; }

    public bool HasGaps { get; }

    private static string Join(IEnumerable<Part> parts, Func<Part, string> text) =>
        string.Join(Cell, parts.Select(text));

    /// <summary>Turns a long file's cell into the column of one substation.</summary>
    private static string Of(char substation, string cell)
    {
        cell = cell.Replace("{v", $"{{{substation}").Replace("{q}", $"{{q{substation}}}");
        return substation == 'b' || !cell.StartsWith('<') ? cell : cell[1..cell.IndexOf('|')];
    }

    private (string[] Header, string[] Rows) Wide()
    {
        var hasUnitRow = _unit != "" && Chance(3);
        var pattern = _unit == "" || hasUnitRow ? "{0}" : Pick("{0} {1}", "{0} [{1}]", "{0}_{1}_avg", "{1} {0}");
        var companion = Chance(2) ? Pick(Companions) : null;
        var parts = new List<Part>();
        foreach (var name in Plant.Names)
        {
            var letter = char.ToLowerInvariant(name[0]);
            parts.Add(
                new(string.Format(CultureInfo.InvariantCulture, pattern, name, _unit), Of(letter, _value), _unit));
            if (_quality is not null)
                parts.Add(new($"{name} {_quality.Header}", Of(letter, _quality.Cells)));
            if (companion is not null)
                parts.Add(new($"{name} {companion.Header}", Of(letter, companion.Cells)));
        }

        if (!HasGaps && Chance(3))
            parts.Add(new(Pick("Total", "Campus"), "{sum}"));
        parts.InsertRange(Chance(2) ? 0 : parts.Count, SomeExtras());
        parts.Insert(Chance(8) ? parts.Count : 0, Pick(Times));
        var names = Join(parts, part => part.Header);
        var units = Join(parts, part => part.Unit + new string(Cell, part.Header.Count(Cell.Equals)));
        return (hasUnitRow ? [names, units] : [names], [Join(parts, part => part.Cells)]);
    }

    private (string[] Header, string[] Rows) Long()
    {
        var hasUnitColumn = _unit != "" && Chance(2);
        var header = Pick("Value", "Reading", "Messwert", "P") + (hasUnitColumn || _unit == "" ? "" : $" ({_unit})");
        var tag = new Part(Pick("Tag", "Device", "Anlage", "Element"), Pick("{tag}", "{tag}", "{id+100}"));
        List<Part> parts = [Pick(Times), tag, new(header, _value), .. SomeExtras()];
        if (hasUnitColumn)
            parts.Add(new(Pick("Unit", "EU", "Dim"), _unit));
        if (_quality is not null)
            parts.Add(_quality);
        var columns = parts.ToArray();
        _random.Shuffle(columns);
        var row = Join(columns, part => part.Cells);
        string[] rows = hasUnitColumn && Chance(2) ? [row, row.Replace(_value, "{kv}").Replace(_unit, "kV")] : [row];
        return ([Join(columns, part => part.Header)], rows);
    }

    private Part[] SomeExtras() => [.. Extras.Where(_ => Chance(8))];

    private bool Chance(int oneIn) => _random.Next(oneIn) == 0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private sealed record Part(string Header, string Cells, string Unit = "");
}
