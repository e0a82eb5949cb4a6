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
        var noScans = new Option<bool>("--no-scans") { Description = $"Leave out {ScansFile}, by far the largest file." };
        var command = new Command("analyze", "Run the detector over a recording.") { files, output, dryRun, noScans };
        var study = new StudyArguments();
        study.AddTo(command);

        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var paths = parsed.GetRequiredValue(files);
            StudyArguments.RefuseMisspeltOption(parsed, paths);
            if (parsed.GetValue(dryRun))
            {
                study.Reading.PrintColumns(parsed, paths, terminal, cancellation);
                return;
            }

            var folder = parsed.GetValue(output)
                ?? throw new CommandException("Option '--out' is required. Name a folder for the results.");
            StudyArguments.CheckFolder(folder, Files, paths);
            var (opened, setup) = study.Open(parsed, paths, allowsOneSubstation: true, terminal, cancellation);
            using var recording = opened;
            var analysis = new RecordingAnalysis(recording, setup) { WritesScans = !parsed.GetValue(noScans) };
            foreach (var note in analysis.Notes)
                terminal.Error.WriteLine($"note: {note}");

            AnalysisReport report = null!;
            ProgressBar.Show(terminal, "Analyzing", progress => report = analysis.Run(folder, progress, cancellation));
            Print(report, terminal);
            var written = Files.Where(file => analysis.WritesScans || file != ScansFile).ToList();
            terminal.Error.WriteLine($"Wrote {string.Join(", ", written.SkipLast(1))} and {written[^1]} to {folder}");
        }, cancellation));
        return command;
    }

    private static void Print(AnalysisReport report, Terminal terminal)
    {
        foreach (var fault in report.Faults.Take(MostPrintedEpisodes))
            terminal.Error.WriteLine($"note: {TextTable.Printable(fault)}");
        terminal.Out.WriteLine(TextTable.Printable(report.Verdict));
        if (report.EpisodeCount > 0)
            TextTable.Write(terminal.Out, AnalysisReport.EpisodeHeader, report.EpisodeRows.Take(MostPrintedEpisodes));
        var unprinted = report.EpisodeCount - MostPrintedEpisodes;
        if (unprinted > 0)
            terminal.Out.WriteLine(Invariant($"{unprinted:N0} more are in {EpisodesFile}."));
        foreach (var sentence in report.ReserveSentences)
            terminal.Out.WriteLine(sentence);
    }
}
