using System.CommandLine;
using OpcSyncIndex.Reports;
using static System.FormattableString;
using static OpcSyncIndex.Reports.RecordingAnalysis;

namespace OpcSyncIndex.Commands;

internal static class AnalyzeCommand
{
    private const int MostPrintedEpisodes = 20;

    public static Command Create(Terminal terminal)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Historian exports: CSV, TSV, xlsx or Parquet; - for standard input.",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new Option<string>("--out")
        {
            Description = $"The folder for {ReportFile} and the CSV files. Required but for --dry-run.",
            HelpName = "DIR",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Print what each column is taken for, and stop." };
        var command = new Command("analyze", "Run the detector over a recording.") { files, output, dryRun };
        var settings = new AnalyzeSettings();
        var reading = new RecordingArguments();
        settings.AddTo(command);
        reading.AddTo(command);

        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var paths = parsed.GetRequiredValue(files);
            RefuseMisspeltOption(paths);
            var options = settings.Read(parsed);
            if (parsed.GetValue(dryRun))
            {
                reading.PrintColumns(parsed, paths, terminal, cancellation);
                return;
            }

            var folder = parsed.GetValue(output)
                ?? throw new CommandException("Option '--out' is required. Name a folder for the results.");
            CheckFolder(paths, folder);
            using var recording = reading.Open(parsed, paths, terminal, cancellation);
            var analysis = new RecordingAnalysis(recording, options, settings.IsCalibrationChosen(parsed));
            foreach (var note in analysis.Notes)
                terminal.Error.WriteLine($"note: {note}");

            AnalysisReport report = null!;
            ProgressBar.Show(terminal, "Analyzing", progress => report = analysis.Run(folder, progress, cancellation));
            Print(report, folder, terminal);
        }, cancellation));
        return command;
    }

    private static void RefuseMisspeltOption(string[] paths)
    {
        // The parser takes a misspelt option for one more file.
        if (Array.Find(paths, path => path is ['-', _, ..] && !File.Exists(path)) is { } unknown)
            throw new CommandException($"There is no option '{unknown}'. See 'opcsyncindex analyze --help'.");
    }

    private static void CheckFolder(string[] paths, string folder)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new CommandException($"--out takes a folder, and '{folder}' is none.");
        var results = Files.Select(name => Path.GetFullPath(Path.Combine(folder, name)));
        var inputs = paths.Where(File.Exists).Select(Path.GetFullPath);
        if (inputs.Intersect(results, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } input)
            throw new CommandException($"The results would overwrite the recording '{input}'. Give another --out.");
    }

    private static void Print(AnalysisReport report, string folder, Terminal terminal)
    {
        foreach (var fault in report.Faults.Take(MostPrintedEpisodes))
            terminal.Error.WriteLine($"note: {TextTable.Printable(fault)}");
        terminal.Out.WriteLine(report.Verdict);
        if (report.EpisodeCount > 0)
            TextTable.Write(terminal.Out, AnalysisReport.EpisodeHeader, report.EpisodeRows.Take(MostPrintedEpisodes));
        var unprinted = report.EpisodeCount - MostPrintedEpisodes;
        if (unprinted > 0)
            terminal.Out.WriteLine(Invariant($"{unprinted:N0} more are in {EpisodesFile}."));
        terminal.Error.WriteLine($"Wrote {string.Join(", ", Files.SkipLast(1))} and {Files[^1]} to {folder}");
    }
}
