using System.CommandLine;
using System.Globalization;
using OpcSyncIndex.Recordings;
using TimeZoneConverter;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

/// <summary>The options of every command that reads a recording.</summary>
internal sealed class RecordingArguments
{
    private readonly Option<string[]> _columns = new("--columns")
    {
        Description = "The substations to read, separated by commas; * and ? match several. All by default.",
        HelpName = "NAMES",
    };

    private readonly Option<string> _scan =
        Text("--scan", "SECONDS", "The scan period, 0.01 to 60. By default, the recording's own.");
    private readonly Option<string> _timeZone =
        Text("--time-zone", "ZONE", "The zone of local times, such as Europe/Berlin or +01:00. UTC by default.");
    private readonly Option<DateOrder?> _dateOrder =
        Choice<DateOrder>("--date-order", "How to read a date such as 03/04/2026.");
    private readonly Option<DecimalMark?> _decimal =
        Choice<DecimalMark>("--decimal", "The decimal mark, where the numbers do not show it.");
    private readonly Option<PowerUnit?> _unit =
        Choice<PowerUnit>("--unit", "The unit of values that name none. MW by default.");
    private readonly Option<string[]> _scale =
        Pairs("--scale", "NAME=FACTOR", "Multiplies a substation's values; -1 turns a load metered as negative.");
    private readonly Option<string[]> _timeOffset =
        Pairs("--time-offset", "NAME=SECONDS", "Adds to a substation's times, for a clock that is off.");
    private readonly Option<string> _timeColumn = Text("--time-column", "HEADER", "The column of times.");
    private readonly Option<string> _tagColumn =
        Text("--tag-column", "HEADER", "The column that names each row's tag, in a long file; commas part several.");
    private readonly Option<string> _valueColumn =
        Text("--value-column", "HEADER", "The column of values, in a long file.");
    private readonly Option<string> _goodQuality =
        Text("--good-quality", "CODES", "The qualities that mark a good sample, separated by commas.");
    private readonly Option<EmptyCells?> _emptyCells =
        Choice<EmptyCells>("--empty-cells", "Whether an empty cell is a bad sample or holds the last value.");
    private readonly Option<bool> _keepLast =
        new("--keep-last") { Description = "Accept many repeated stamps with different values; the last counts." };
    private readonly Option<string> _sheet = Text("--sheet", "NAME", "The sheet of a workbook.");
    private readonly EncodingOption _encoding = new();

    public void AddTo(Command command)
    {
        Option[] all =
        [
            _columns, _scan, _timeZone, _dateOrder, _decimal, _unit, _scale, _timeOffset,
            _timeColumn, _tagColumn, _valueColumn, _goodQuality, _emptyCells, _keepLast, _sheet, _encoding,
        ];
        foreach (var option in all)
            command.Options.Add(option);
    }

    /// <summary>Opens the files, and says on standard error how they were read.</summary>
    public Recording Open(
        ParseResult parsed, IReadOnlyList<string> paths, Terminal terminal, CancellationToken cancellation) =>
        Open(Read(parsed), paths, terminal, cancellation);

    public static Recording Open(
        RecordingOptions options, IReadOnlyList<string> paths, Terminal terminal, CancellationToken cancellation)
    {
        Recording recording = null!;
        ProgressBar.Show(
            terminal, "Reading", _ => recording = Recording.Open(paths, options, terminal.OpenInput, cancellation));
        terminal.Error.WriteLine(recording.Description);
        foreach (var finding in recording.Findings)
            terminal.Error.WriteLine($"note: {finding}");
        return recording;
    }

    /// <summary>Prints each column's role. A refused file gets its table too, as far as roles were given.</summary>
    public void PrintColumns(ParseResult parsed, string[] paths, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            using var recording = Open(Read(parsed) with { AllowsOneSubstation = true }, paths, terminal, cancellation);
            ColumnTable.Write(terminal.Out, recording.Columns);
        }
        catch (RecordingException refusal)
        {
            ColumnTable.Write(terminal.Out, refusal.Columns);
            throw;
        }
    }

    public TimeSpan? ScanPeriod(ParseResult parsed) =>
        parsed.GetValue(_scan) is { } scan ? TimeSpan.FromSeconds(Numbers.Parse(_scan, scan, 0.01, 60)) : null;

    public RecordingOptions Read(ParseResult parsed) => new()
    {
        Columns = [.. (parsed.GetValue(_columns) ?? []).SelectMany(Split)],
        ScanPeriod = ScanPeriod(parsed),
        TimeZone = parsed.GetValue(_timeZone) is { } zone ? FindZone(zone) : null,
        DateOrder = parsed.GetValue(_dateOrder),
        DecimalMark = parsed.GetValue(_decimal),
        Unit = parsed.GetValue(_unit) ?? PowerUnit.MW,
        IsUnitGiven = parsed.GetValue(_unit) is not null,
        Scales = ReadPairs(parsed, _scale, 1e9).ToDictionary(),
        TimeOffsets = ReadPairs(parsed, _timeOffset, TimeSpan.SecondsPerDay)
            .ToDictionary(pair => pair.Key, pair => TimeSpan.FromSeconds(pair.Value)),
        TimeColumn = parsed.GetValue(_timeColumn),
        TagColumn = parsed.GetValue(_tagColumn),
        ValueColumn = parsed.GetValue(_valueColumn),
        GoodQualities = Split(parsed.GetValue(_goodQuality) ?? ""),
        EmptyCells = parsed.GetValue(_emptyCells),
        KeepLast = parsed.GetValue(_keepLast),
        Sheet = parsed.GetValue(_sheet),
        Encoding = _encoding.Read(parsed),
    };

    private static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static Dictionary<string, double> ReadPairs(ParseResult parsed, Option<string[]> option, double largest)
    {
        var pairs = new Dictionary<string, double>();
        foreach (var pair in parsed.GetValue(option) ?? [])
        {
            var equals = pair.LastIndexOf('=');
            pairs[equals < 0 ? "*" : pair[..equals]] = Numbers.Parse(option, pair[(equals + 1)..], -largest, largest);
        }
        return pairs;
    }

    private static TimeZoneInfo FindZone(string name)
    {
        var digits = name.StartsWith("UTC", StringComparison.OrdinalIgnoreCase) ? name[3..] : name;
        string[] formats = [@"h\:mm", "hhmm", "%h"];
        if (digits is ['+' or '-', ..]
            && TimeSpan.TryParseExact(digits[1..], formats, CultureInfo.InvariantCulture, out var offset)
            && offset.TotalHours <= 14)
        {
            return TimeZoneInfo.CreateCustomTimeZone($"UTC{digits}", digits[0] == '-' ? -offset : offset, null, null);
        }

        // .NET translates between IANA's names and those of Windows only where it has ICU.
        if (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) || TZConvert.TryGetTimeZoneInfo(name, out zone))
            return zone;
        throw new CommandException(
            $"--time-zone: this host knows no zone '{name}'. "
            + "Give a name such as America/New_York, or an offset such as +01:00.");
    }
}
