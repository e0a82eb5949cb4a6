using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;
using OpcSyncIndex.Recordings.Sampling;
using OpcSyncIndex.Recordings.Tables;
using static System.FormattableString;

namespace OpcSyncIndex.Recordings;

/// <summary>
/// One scan: a UTC time and each substation's MW, NaN where bad. The array is filled again for the next scan.
/// </summary>
public readonly record struct RecordedScan(DateTime Time, double[] Powers);

/// <summary>Historian exports, read as one series of scans.</summary>
public sealed class Recording : IDisposable
{
    private readonly List<InputFile> _files;
    private readonly Reading _reading;
    private readonly ScanBuilder _scans;

    private Recording(
        List<InputFile> files, Reading reading, RecordingOptions options, Findings findings,
        CancellationToken cancellation)
    {
        _files = files;
        _reading = reading;
        Options = options;
        var survey = reading.Survey;
        var names = options.Rename(reading.Live.ConvertAll(channel => channel.Name));
        var live = reading.Live.Where((_, at) => names[at] is not null).ToList();
        Names = [.. names.OfType<string>()];
        foreach (var dead in reading.Channels.Except(reading.Live))
            findings.Add("Columns left out because they hold no good value", Recordings.Findings.Quote(dead.Name));

        var cadence = Cadence.Of(survey, options);
        _scans = new ScanBuilder(cadence, [.. live.Select(channel => channel.Index)], reading.Channels.Count);
        Period = cadence.Period;
        Start = new DateTime(survey.First, DateTimeKind.Utc);
        End = new DateTime(survey.Last, DateTimeKind.Utc);
        if (survey.Covered / Period.Ticks > Limits.Scans)
        {
            throw new RecordingException(Invariant($"The recording spans more than the limit of {Limits.Scans:N0} ")
                + "scans. Split it, or give a longer --scan.");
        }
        if (options is { From: null, To: null })
            ScanCount = cadence.IsRegular ? survey.Stamps : BuildScans(cancellation).LongCount();
        else
            (Start, End, ScanCount) = MeasureRange(cancellation);

        Columns = ColumnsOf(reading.Exports, options);
        Description = Account.Describe(this, reading.Exports, survey, cadence, options);
        Doubts =
        [
            .. reading.Exports.SelectMany(export => export.Layout.Doubts).Distinct(),
            .. options.Columns.Count == 0 ? Account.LeftOut(reading.Exports) : [],
            .. new ValueScreen(reading.Channels, survey, options).Doubts(),
        ];
        Findings =
        [
            .. findings.Sentences(),
            .. Doubts,
            .. reading.InRows.Sentences(),
            .. Account.Findings(survey, cadence, live),
        ];
    }

    public IReadOnlyList<string> Names { get; }

    public TimeSpan Period { get; }

    public DateTime Start { get; }

    public DateTime End { get; }

    public long ScanCount { get; }

    /// <summary>The role that each column of each file was given.</summary>
    public IReadOnlyList<ColumnUse> Columns { get; }

    /// <summary>Three lines on how the files were read.</summary>
    public string Description { get; }

    /// <summary>What was left out, taken as bad or otherwise deserves a look, a sentence each.</summary>
    public IReadOnlyList<string> Findings { get; }

    /// <summary>The findings on which columns are loads. If one of them is wrong, so is every result.</summary>
    public IReadOnlyList<string> Doubts { get; }

    internal RecordingOptions Options { get; }

    /// <summary>The zone of the recording's local times, if it has one other than UTC.</summary>
    internal TimeZoneInfo? Zone
    {
        get
        {
            var layout = _reading.Exports[0].Layout;
            var time = layout.Blocks[0].Time;
            var cell = time.ZoneColumn < 0 ? null : layout.Columns[time.ZoneColumn].Cells[0];
            return Options.TimeZone ?? time.Zone?.Zone
                ?? (cell is null ? null : ZoneText.OfCell(cell, isWestPositive: false)?.Zone);
        }
    }

    /// <summary>
    /// Reads the files through, so that whatever is wrong with them shows here. A path of "-" is standard input.
    /// </summary>
    /// <exception cref="RecordingException">A file is missing, malformed, ambiguous or past a limit.</exception>
    public static Recording Open(
        IReadOnlyList<string> paths, RecordingOptions? options = null, Func<Stream>? standardInput = null,
        CancellationToken cancellation = default)
    {
        options ??= new RecordingOptions();
        var files = new List<InputFile>();
        var findings = new Findings();
        var reading = new Reading([], options, findings);
        try
        {
            foreach (var path in paths)
                files.Add(InputFile.Open(path, standardInput ?? Console.OpenStandardInput, cancellation));
            foreach (var file in files)
                reading.Exports.Add(Export.Inspect(file, options, findings, cancellation));
            reading.Settle(cancellation);
            Refusals.Check(reading, options, cancellation);
            return new Recording(files, reading, options, findings, cancellation);
        }
        catch (Exception error)
        {
            if (error is RecordingException refusal)
                refusal.Columns = ColumnsOf(reading.Exports, options);
            reading.Dispose();
            files.ForEach(file => file.Dispose());
            throw;
        }
    }

    /// <summary>The scans in time order. They may be read again, one reading at a time.</summary>
    public IEnumerable<RecordedScan> ReadScans(CancellationToken cancellation = default) =>
        ReadAhead.Of(BuildScans, Names.Count, cancellation);

    public void Dispose()
    {
        _reading.Dispose();
        _files.ForEach(file => file.Dispose());
    }

    private static List<ColumnUse> ColumnsOf(List<Export> exports, RecordingOptions options) =>
        [.. exports.SelectMany(export => new Roles(export, options).All())];

    private IEnumerable<RecordedScan> BuildScans(CancellationToken cancellation)
    {
        var scans = _scans.Build(_reading.Samples.Stamps(cancellation), cancellation);
        if (Options.From is { } from)
            scans = scans.SkipWhile(scan => scan.Time < from);
        return Options.To is { } to ? scans.TakeWhile(scan => scan.Time < to) : scans;
    }

    private (DateTime First, DateTime Last, long Scans) MeasureRange(CancellationToken cancellation)
    {
        DateTime? first = null;
        var last = End;
        var scans = 0L;
        foreach (var scan in BuildScans(cancellation))
        {
            first ??= scan.Time;
            last = scan.Time;
            scans++;
        }

        return first is { } start ? (start, last, scans) : throw new RecordingException(
            $"No scan lies between --from and --to. The recording runs from {Start:u} to {End:u}.");
    }
}
