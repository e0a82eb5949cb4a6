using System.CommandLine;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Recordings.Results;
using static System.FormattableString;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal static class EvaluateCommand
{
    private const string ReportFile = "evaluation.html";

    /// <summary>Enough for the detector to arm, and for each half of the record to hold some windows.</summary>
    private const int FewestScans = 200;

    public static Command Create(Terminal terminal)
    {
        var arguments = new Arguments();
        var command = new Command(
            "evaluate", "Measure detection quality against known episodes, and run the paper's experiments.");
        arguments.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            var path = parsed.GetValue(arguments.Output);
            if (path is not null && (string.IsNullOrWhiteSpace(path) || File.Exists(path)))
                throw new CommandException($"--out takes a folder, and '{path}' is none.");
            var rate = parsed.GetValue(arguments.Rate) is { } text
                ? Numbers.Parse(arguments.Rate, text, 0.0001, 1000)
                : new DetectorOptions().FalseAlarmsPerDay;
            var report = parsed.GetValue(arguments.Files) is [_, ..] files
                ? OnRecording(files, parsed, arguments, rate, terminal, cancellation)
                : OnModel(parsed, arguments, rate, terminal, cancellation);

            report.WriteText(terminal.Out);
            if (path is null)
                return;
            using var folder = new ResultFolder(path);
            report.WriteHtml(folder.Create(ReportFile));
            folder.Commit();
            terminal.Error.WriteLine($"Wrote {ReportFile} to {path}");
        }, cancellation));
        return command;
    }

    private static QualityReport OnModel(
        ParseResult parsed, Arguments arguments, double rate, Terminal terminal, CancellationToken cancellation)
    {
        Option[] forModel = [arguments.Output, arguments.Rate, arguments.Seed, arguments.Hours];
        Refuse(parsed, parsed.CommandResult.Command.Options.Except(forModel), "needs a recording: name its FILE");
        var seed = Numbers.ParseWhole(arguments.Seed.Name, parsed.GetValue(arguments.Seed) ?? "1");
        var hours = Numbers.Parse(arguments.Hours, parsed.GetValue(arguments.Hours) ?? "24", 1, 720);
        var subject = Invariant($"The records come from the load model: seed {seed}, {hours} h each. ")
            + "The paper's own record is not available; a model stands in for it.";
        return Run(terminal, () => new QualityReport(
            subject,
            Scenarios.ForAlarms(seed, hours),
            FieldScenarios.Of(seed, hours),
            Scenarios.ForPaper(seed, hours),
            rate,
            cancellation));
    }

    private static QualityReport OnRecording(
        string[] files,
        ParseResult parsed,
        Arguments arguments,
        double rate,
        Terminal terminal,
        CancellationToken cancellation)
    {
        // The parser takes a misspelt option for one more file.
        if (Array.Find(files, path => path is ['-', _, ..] && !File.Exists(path)) is { } unknown)
            throw new CommandException($"There is no option '{unknown}'. See 'opcsyncindex evaluate --help'.");
        Refuse(parsed, [arguments.Seed, arguments.Hours], "is for the load model, not for a recording");
        var list = parsed.GetValue(arguments.Episodes) ?? throw new CommandException(
            "A recording needs its true episodes: give --episodes a CSV file with the columns start,end,substations.");

        using var recording = arguments.Reading.Open(parsed, files, terminal, cancellation);
        if (recording.ScanCount < FewestScans)
        {
            throw new CommandException(
                $"The recording is too short: it has {recording.ScanCount} scans, and an evaluation needs "
                + $"{FewestScans}. Export a longer span.");
        }

        var episodes = EpisodeList.Read(list, recording);
        var trial = new Trial(
            "recording",
            recording.Names,
            recording.Period.TotalSeconds,
            recording.ScanCount,
            episodes,
            () => recording.ReadScans(cancellation));
        var subject = Invariant($"The recording has {recording.Names.Count} substations ")
            + Invariant($"and runs from {recording.Start:u} to {recording.End:u}.");
        return Run(terminal, () => new QualityReport(subject, [trial], [], trial, rate, cancellation));
    }

    private static void Refuse(ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
            throw new CommandException($"{given.Name} {reason}.");
    }

    private static QualityReport Run(Terminal terminal, Func<QualityReport> evaluate)
    {
        QualityReport report = null!;
        ProgressBar.Show(terminal, "Evaluating", _ => report = evaluate());
        return report;
    }

    private sealed class Arguments
    {
        public Argument<string[]> Files { get; } = new("FILE")
        {
            Description = "A recording, as for analyze. Without one, the load model makes its own.",
            Arity = ArgumentArity.ZeroOrMore,
        };

        public Option<string> Episodes { get; } = Text(
            "--episodes",
            "FILE",
            "The recording's true episodes: a CSV file with start, end and, if known, substations.");

        public Option<string> Output { get; } =
            Text("--out", "DIR", $"The folder for {ReportFile}, which has the tables and the figures.");

        public Option<string> Rate { get; } =
            Text("--false-alarms-per-day", "RATE", "The confirmed alarm's budget. 1 by default.");

        public Option<string> Seed { get; } = Text("--seed", "N", "The load model's seed. 1 by default.");

        public Option<string> Hours { get; } =
            Text("--hours", "H", "The length of each modelled record, 1 to 720. 24 by default.");

        public RecordingArguments Reading { get; } = new();

        public void AddTo(Command command)
        {
            command.Arguments.Add(Files);
            foreach (var option in (Option[])[Episodes, Output, Rate, Seed, Hours])
                command.Options.Add(option);
            Reading.AddTo(command);
        }
    }
}
