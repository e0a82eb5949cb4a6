using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Recordings.Results;
using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>Runs the detector over a recording, and writes what it finds to a folder.</summary>
public sealed class RecordingAnalysis
{
    public const string ScansFile = "scans.csv";
    public const string EpisodesFile = "episodes.csv";
    public const string ViolationsFile = "violations.csv";
    public const string SubstationsFile = "substations.csv";
    public const string ReserveFile = "reserve.csv";
    public const string ReportFile = "report.html";

    private const int ScansPerProgressStep = 1024;

    private readonly Recording _recording;
    private readonly GroupSetup _setup;
    private readonly Detector _detector;
    private readonly List<string> _notes;

    /// <param name="setup">With the recording's scan period.</param>
    /// <exception cref="RecordingException">The recording ends before the detector would arm.</exception>
    public RecordingAnalysis(Recording recording, GroupSetup setup)
    {
        var seeksEpisodes = recording.Names.Count > 1;
        _notes = [.. setup.Notes];
        _recording = recording;
        _setup = seeksEpisodes
            ? setup with { Options = Calibration.Fit(setup.Options, setup.IsCalibrationChosen, recording, _notes) }
            : setup;
        _detector = _setup.NewDetector(recording.Names);
        if (seeksEpisodes)
            CheckLength();
    }

    /// <summary>Every file that <see cref="Run"/> may write.</summary>
    public static IReadOnlyList<string> Files { get; } =
        [ScansFile, EpisodesFile, ViolationsFile, SubstationsFile, ReserveFile, ReportFile];

    /// <summary>Whether it writes the one file that is about as large as the recording.</summary>
    public bool WritesScans { get; init; } = true;

    /// <summary>What the user should know about how the settings were fitted to the recording.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>The files appear together at the end, or not at all.</summary>
    /// <param name="progress">Told the fraction that is done, now and then.</param>
    public AnalysisReport Run(string path, Action<double> progress, CancellationToken cancellation)
    {
        var report = new AnalysisReport(_recording, _setup, _notes);
        using var folder = new ResultFolder(path);
        using var spool = new ScanSpool(_recording.Names.Count, _setup.Options.ScanSeconds);
        WriteTables(folder, report, spool, progress, cancellation);
        report.Reserve = new ReserveStudy(spool, cancellation);
        report.Reserve.WriteTo(folder.Create(ReserveFile));
        report.WriteTo(folder.Create(ReportFile));
        folder.Commit();
        return report;
    }

    private void WriteTables(
        ResultFolder folder, AnalysisReport report, ScanSpool spool, Action<double> progress, CancellationToken cancellation)
    {
        using var scans = WritesScans ? new ScanTable(folder.Create(ScansFile), _recording.Names) : null;
        using var episodes = new EpisodeTable(folder.Create(EpisodesFile));
        using var violations = new ViolationTable(folder.Create(ViolationsFile));
        var substations = new SubstationTable(_recording.Names, _setup.Bands);
        var episodeOrder = new StartOrder<Episode>(episode => episode.Start, episode =>
        {
            episodes.Add(episode);
            report.Add(episode);
        });
        var violationOrder = new StartOrder<Violation>(violation => violation.Start, violation =>
        {
            violations.Add(violation);
            report.Add(violation);
        });

        ScanResult? scan = null;
        var done = 0L;
        foreach (var (time, powers) in _setup.Read(_recording, cancellation))
        {
            scan = _detector.Process(time, powers);
            scans?.Add(scan);
            spool.Add(time, scan.ActivePower);
            report.Add(scan);
            substations.Add(scan);
            episodeOrder.Add(scan.EndedEpisodes, scan.OpenEpisodes);
            violationOrder.Add(scan.EndedViolations, scan.OpenViolations);

            done++;
            if (done % ScansPerProgressStep == 0)
                progress((double)done / _recording.ScanCount);
        }

        episodeOrder.Add(scan?.OpenEpisodes ?? [], open: []);
        violationOrder.Add(scan?.OpenViolations ?? [], open: []);
        substations.WriteTo(folder.Create(SubstationsFile), report.TotalsOf);
    }

    private void CheckLength()
    {
        var scans = _recording.ScanCount;
        if (scans >= _detector.ScansToArm)
            return;

        var waitsForCalibration = scans > _detector.ScansToIndex && _detector.Options.CalibrationScans >= scans;
        var remedy = waitsForCalibration ? ", or give a shorter --calibration" : "";
        throw new RecordingException(
            Invariant($"The recording is too short: it has {scans:N0} scans, ")
            + Invariant($"and the detector needs {_detector.ScansToArm:N0} to arm. Export a longer span{remedy}."));
    }
}
