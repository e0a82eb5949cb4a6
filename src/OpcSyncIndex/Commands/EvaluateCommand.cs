using System.CommandLine;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Reports;
using static OpcSyncIndex.Commands.OptionKinds;
using static OpcSyncIndex.Evaluation.RecordEvaluation;

namespace OpcSyncIndex.Commands;

internal sealed class EvaluateCommand
{
    private const string ReportFile = "evaluation.html";

    /// <summary>Enough for the detector to arm, and for each half of the record to hold some windows.</summary>
    private const int FewestScans = 200;

    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "A recording, as for analyze. Without one, the load model makes its own.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> _episodes = Text(
        "--episodes", "FILE",
        "Score against these true episodes: a CSV file with start, end and, if known, substations.");
    private readonly Option<string> _output = Text("--out", "DIR", $"The folder for {ReportFile} and the CSV files.");
    private readonly Option<string> _days =
        Text("--days", "N", $"The slid days to run at each budget. {UsualDays} by default.");
    private readonly Option<string> _seed =
        Text("--seed", "N", "The seed of the slid copies, or of the load model. 1 by default.");
    private readonly Option<string> _hours =
        Text("--hours", "H", "The length of each modelled record, 1 to 720. 24 by default.");
    private readonly StudyArguments _study = new();
    private readonly Terminal _terminal;

    private EvaluateCommand(Terminal terminal) => _terminal = terminal;

    public static Command Create(Terminal terminal)
    {
        var own = new EvaluateCommand(terminal);
        var command = new Command(
            "evaluate", "Measure how often the alarm is false on a recording, and the smallest event that it finds.")
        {
            own._files, own._output, own._days, own._seed, own._episodes, own._hours,
        };
        own._study.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() => own.Run(parsed, cancellation), cancellation));
        return command;
    }

    private static void Refuse(ParseResult parsed, IEnumerable<Option> options, string reason)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
            throw new CommandException($"{given.Name} {reason}.");
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var files = parsed.GetValue(_files) ?? [];
        var list = parsed.GetValue(_episodes);
        StudyArguments.RefuseMisspeltOption(parsed, files);
        if (parsed.GetValue(_output) is { } folder)
            StudyArguments.CheckFolder(folder, [ReportFile, FalseAlarmsFile, SensitivityFile], [.. files, list]);

        if (files.Length == 0)
            OnModel(parsed, cancellation);
        else if (list is null)
            BySliding(files, parsed, cancellation);
        else
            AgainstList(files, list, parsed, cancellation);
    }

    private void OnModel(ParseResult parsed, CancellationToken cancellation)
    {
        Option[] forModel =
            [_output, _seed, _hours, _study.Settings.OptionOf(nameof(DetectorOptions.FalseAlarmsPerDay))];
        Refuse(parsed, parsed.CommandResult.Command.Options.Except(forModel), "needs a recording: name its FILE");
        var seed = SeedOf(parsed);
        var hours = Numbers.Parse(_hours, parsed.GetValue(_hours) ?? "24", 1, 720);
        var rate = _study.Settings.Read(parsed).FalseAlarmsPerDay;
        Report(parsed, () => QualityReport.OnModel(seed, hours, rate, cancellation));
    }

    private void BySliding(string[] files, ParseResult parsed, CancellationToken cancellation)
    {
        Refuse(parsed, [_hours], "is for the load model, not for a recording");
        var seed = SeedOf(parsed);
        var days = parsed.GetValue(_days) is { } text ? Numbers.Parse(_days, text, 0.01, 1000) : UsualDays;
        var (opened, setup) = Open(files, parsed, cancellation);
        using var recording = opened;
        var evaluation = new RecordEvaluation(recording, setup, days, seed, ShowStage, cancellation);
        evaluation.WriteText(_terminal.Out);
        Write(
            parsed,
            (ReportFile, evaluation.WriteHtml),
            (FalseAlarmsFile, evaluation.WriteFalseAlarms),
            (SensitivityFile, evaluation.WriteSensitivity));
    }

    private void AgainstList(string[] files, string list, ParseResult parsed, CancellationToken cancellation)
    {
        Refuse(parsed, [_seed, _hours, _days], "is for the load model or for slid copies, not for a list");
        var (opened, setup) = Open(files, parsed, cancellation);
        using var recording = opened;
        if (recording.ScanCount < FewestScans)
        {
            throw new CommandException(
                $"The recording is too short: it has {recording.ScanCount} scans, and an evaluation needs "
                + $"{FewestScans}. Export a longer span.");
        }

        var episodes = EpisodeList.Read(list, recording, _study.HasRange(parsed));
        Report(parsed, () => QualityReport.OnRecording(recording, setup, episodes, cancellation));
    }

    /// <summary>Bands raise no episode, so they are left out.</summary>
    private (Recording, GroupSetup) Open(string[] files, ParseResult parsed, CancellationToken cancellation)
    {
        var (recording, setup) = _study.Open(parsed, files, allowsOneSubstation: false, _terminal, cancellation);
        foreach (var note in setup.Notes)
            _terminal.Error.WriteLine($"note: {note}");
        return (recording, setup with { Bands = [] });
    }

    private int SeedOf(ParseResult parsed) => Numbers.ParseWhole(_seed.Name, parsed.GetValue(_seed) ?? "1");

    private void ShowStage(string title, Action<Action<double>> work)
    {
        if (!_terminal.IsInteractive)
            _terminal.Error.WriteLine($"{title}...");
        ProgressBar.Show(_terminal, title, work);
    }

    private void Report(ParseResult parsed, Func<QualityReport> evaluate)
    {
        QualityReport report = null!;
        ProgressBar.Show(_terminal, "Evaluating", _ => report = evaluate());
        report.WriteText(_terminal.Out);
        Write(parsed, (ReportFile, report.WriteHtml));
    }

    private void Write(ParseResult parsed, params (string Name, Action<Stream> Write)[] results)
    {
        if (parsed.GetValue(_output) is not { } path)
            return;
        using var folder = new ResultFolder(path);
        foreach (var (name, write) in results)
            write(folder.Create(name));
        folder.Commit();
        _terminal.Error.WriteLine($"Wrote {string.Join(", ", results.Select(result => result.Name))} to {path}");
    }
}
