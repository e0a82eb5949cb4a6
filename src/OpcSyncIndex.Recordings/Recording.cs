using OpcSyncIndex.Recordings.Sampling;
using OpcSyncIndex.Recordings.Tables;
using static System.FormattableString;

namespace OpcSyncIndex.Recordings;

/// <summary>One scan: a UTC time and each substation's MW, NaN where bad. The array is filled again for the next scan.</summary>
public readonly record struct RecordedScan(DateTime Time, double[] Powers);

/// <summary>Historian exports, read as one series of scans.</summary>
public sealed class Recording : IDisposable
{
    /// <summary>Stamps that repeat with different values this often are no accident: seconds were cut off, or tags or hours are mixed.</summary>
    private const int MostConflicts = 10;

    private readonly List<InputFile> _files;
    private readonly SampleStore _samples;
    private readonly ScanBuilder _scans;

    private Recording(List<InputFile> files, RecordingOptions options, CancellationToken cancellation)
    {
        _files = files;
        var findings = new Findings();
        var exports = files.ConvertAll(file => Export.Inspect(file, options, findings, cancellation));
        var channels = Channels.Choose(exports, options, findings);
        _samples = new SampleStore(exports, channels, options);
        var (survey, inRows) = _samples.TakeSurvey(cancellation);

        var live = channels.Values.Where(channel => survey.Channels[channel.Index].Good > 0).ToList();
        foreach (var dead in channels.Values.Except(live))
            findings.Add("Columns left out because they hold no good value", Recordings.Findings.Quote(dead.Name));
        Names = live.ConvertAll(channel => channel.Name);
        if (live.Count < 2)
        {
            var found = live.Count == 0 ? "no substation with a good value" : $"only {Recordings.Findings.Quote(Names[0])}";
            throw new RecordingException(string.Join(' ', [
                $"The recording has {found}, and at least two substations are needed.", .. findings.Sentences().Concat(inRows.Sentences()).Take(3),
                "Name more files (one table in each), or check --columns, --tag-column and --good-quality."]));
        }
        RefuseConflicts(survey, channels, options);
        if (survey.Stamps < 2)
            throw new RecordingException("The recording has only one time stamp. Export a longer span.");

        var cadence = Cadence.Of(survey, options);
        _scans = new ScanBuilder(cadence, [.. live.Select(channel => channel.Index)], channels.Count);
        (Period, Start, End) = (cadence.Period, new DateTime(survey.First, DateTimeKind.Utc), new DateTime(survey.Last, DateTimeKind.Utc));
        if (survey.Covered / Period.Ticks > Limits.Scans)
            throw new RecordingException(Invariant($"The recording spans more than the limit of {Limits.Scans:N0} scans. Split it, or give a longer --scan."));
        ScanCount = cadence.IsRegular ? survey.Stamps : BuildScans(cancellation).LongCount();

        Description = Account.Describe(this, exports, survey, cadence, options);
        Findings = [.. findings.Sentences(), .. inRows.Sentences(), .. Account.Findings(survey, cadence, live)];
    }

    public IReadOnlyList<string> Names { get; }

    public TimeSpan Period { get; }

    public DateTime Start { get; }

    public DateTime End { get; }

    public long ScanCount { get; }

    /// <summary>Two lines on how the files were read.</summary>
    public string Description { get; }

    /// <summary>What was left out, taken as bad or otherwise deserves a look, a sentence each.</summary>
    public IReadOnlyList<string> Findings { get; }

    /// <summary>Reads the files through once, so that whatever is wrong with them shows here. A path of "-" is standard input.</summary>
    /// <exception cref="RecordingException">A file is missing, malformed, ambiguous or past a limit.</exception>
    public static Recording Open(
        IReadOnlyList<string> paths, RecordingOptions? options = null, Func<Stream>? standardInput = null, CancellationToken cancellation = default)
    {
        var files = new List<InputFile>();
        try
        {
            foreach (var path in paths)
                files.Add(InputFile.Open(path, standardInput ?? Console.OpenStandardInput, cancellation));
            return new Recording(files, options ?? new RecordingOptions(), cancellation);
        }
        catch
        {
            files.ForEach(file => file.Dispose());
            throw;
        }
    }

    /// <summary>The scans in time order. They may be read again, one reading at a time.</summary>
    public IEnumerable<RecordedScan> ReadScans(CancellationToken cancellation = default) => ReadAhead.Of(BuildScans, Names.Count, cancellation);

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private IEnumerable<RecordedScan> BuildScans(CancellationToken cancellation) => _scans.Build(_samples.Stamps(cancellation), cancellation);

    private static void RefuseConflicts(Survey survey, OrderedDictionary<string, Channel> channels, RecordingOptions options)
    {
        if (options.KeepLast || survey.Conflicts * 4 <= survey.Stamps || (survey.Conflicts < MostConflicts && survey.Conflicts * 2 <= survey.Stamps))
            return;
        var (ticks, channel) = survey.FirstConflict;
        throw new RecordingException(
            Invariant($"{survey.Conflicts:N0} of {survey.Stamps:N0} time stamps repeat with different values, first at {Account.Time(ticks)} for ")
            + $"{Recordings.Findings.Quote(channels.GetAt(channel).Key)}. A spreadsheet may have cut off the seconds: export again with full times. "
            + "If rows belong to different tags, give --tag-column. To keep the last value of each stamp, give --keep-last.");
    }
}
