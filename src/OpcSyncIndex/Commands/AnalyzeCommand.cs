using System.CommandLine;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Web.Reports;
using static System.FormattableString;

namespace OpcSyncIndex.Commands;

internal static class AnalyzeCommand
{
    private const int MostPrintedEpisodes = 20;
    private const int ScansPerProgressStep = 1024;
    private const string ScansFile = "scans.csv", EpisodesFile = "episodes.csv", ReportFile = "report.html";

    public static Command Create(Terminal terminal)
    {
        var files = new Argument<string[]>("FILE") { Description = "Historian exports: CSV, TSV or xlsx; - for standard input.", Arity = ArgumentArity.OneOrMore };
        var output = new Option<string>("--out") { Description = $"The folder for {ScansFile}, {EpisodesFile} and {ReportFile}.", HelpName = "DIR", Required = true };
        var command = new Command("analyze", "Run the detector over a recording.") { files, output };
        var (settings, reading) = (new AnalyzeSettings(), new RecordingArguments());
        settings.AddTo(command);
        reading.AddTo(command);

        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var (paths, folder) = (parsed.GetRequiredValue(files), parsed.GetRequiredValue(output));
            CheckPaths(paths, folder);
            var options = settings.Read(parsed);
            using var recording = reading.Open(parsed, paths, terminal, cancellation);
            var notes = new List<string>();
            var detector = new Detector(recording.Names, settings.Fit(options, parsed, recording, notes));
            CheckLength(recording, detector);
            notes.ForEach(note => terminal.Error.WriteLine($"note: {note}"));

            var report = new AnalysisReport(recording, detector.Options, notes);
            ProgressBar.Show(terminal, "Analyzing", progress => Analyze(recording, detector, report, folder, progress, cancellation));
            Print(report, folder, terminal);
        }, cancellation));
        return command;
    }

    private static void CheckPaths(string[] paths, string folder)
    {
        // The parser takes a misspelt option for one more file.
        if (Array.Find(paths, path => path is ['-', _, ..] && !File.Exists(path)) is { } unknown)
            throw new CommandException($"There is no option '{unknown}'. See 'opcsyncindex analyze --help'.");
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new CommandException($"--out takes a folder, and '{folder}' is none.");
        var results = new[] { ScansFile, EpisodesFile, ReportFile }.Select(name => Path.GetFullPath(Path.Combine(folder, name)));
        if (paths.Where(File.Exists).Select(Path.GetFullPath).Intersect(results, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } input)
            throw new CommandException($"The results would overwrite the recording '{input}'. Give another --out.");
    }

    private static void CheckLength(Recording recording, Detector detector)
    {
        if (recording.ScanCount >= detector.ScansToArm)
            return;
        var remedy = recording.ScanCount > detector.ScansToIndex && detector.Options.CalibrationScans >= recording.ScanCount ? ", or give a shorter --calibration" : "";
        throw new CommandException(
            Invariant($"The recording is too short: it has {recording.ScanCount:N0} scans, and the detector needs {detector.ScansToArm:N0} to arm. Export a longer span{remedy}."));
    }

    private static void Analyze(Recording recording, Detector detector, AnalysisReport report, string path, Action<double> progress, CancellationToken cancellation)
    {
        using var folder = new ResultFolder(path);
        using (var scans = new ScanTable(folder.Create(ScansFile), recording.Names))
        using (var episodes = new EpisodeTable(folder.Create(EpisodesFile)))
        {
            var done = 0L;
            foreach (var (time, powers) in recording.ReadScans(cancellation))
            {
                var scan = detector.Process(time, powers);
                scans.Add(scan);
                report.Add(scan);
                if (scan is { Transition: EpisodeTransition.Cleared, Episode: { } ended })
                    Record(ended);
                if (++done % ScansPerProgressStep == 0)
                    progress((double)done / recording.ScanCount);
            }
            if (detector.OpenEpisode is { } open)
                Record(open);

            void Record(Episode episode)
            {
                episodes.Add(episode);
                report.Add(episode);
            }
        }
        report.WriteTo(folder.Create(ReportFile));
        folder.Commit();
    }

    private static void Print(AnalysisReport report, string folder, Terminal terminal)
    {
        foreach (var fault in report.Faults.Take(MostPrintedEpisodes))
            terminal.Error.WriteLine($"note: {Printable(fault)}");
        terminal.Out.WriteLine(report.Verdict);
        List<string[]> rows = [[.. AnalysisReport.EpisodeHeader], .. report.EpisodeRows.Take(MostPrintedEpisodes)];
        if (rows.Count > 1)
        {
            var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
            foreach (var row in rows)
                terminal.Out.WriteLine(Printable(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()));
        }
        if (report.EpisodeCount > MostPrintedEpisodes)
            terminal.Out.WriteLine(Invariant($"{report.EpisodeCount - MostPrintedEpisodes:N0} more are in {EpisodesFile}."));
        terminal.Error.WriteLine($"Wrote {ScansFile}, {EpisodesFile} and {ReportFile} to {folder}");
    }

    /// <summary>A name from a file must not steer the terminal.</summary>
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
