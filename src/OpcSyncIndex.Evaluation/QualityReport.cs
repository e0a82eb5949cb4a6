using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Evaluation.Chance;
using OpcSyncIndex.Evaluation.Paper;
using OpcSyncIndex.Evaluation.Reports;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;
using static System.FormattableString;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation;

/// <summary>Detection quality against known episodes, and at the end the paper's experiments.</summary>
public sealed class QualityReport
{
    private const double HighestSetting = 1000;

    private readonly string _verdict;
    private readonly string _subject;
    private readonly Section[] _sections;

    private QualityReport(string verdict, string subject, Section[] sections)
    {
        _verdict = verdict;
        _subject = subject;
        _sections = sections;
    }

    public static QualityReport OnModel(
        int seed, double hours, double falseAlarmsPerDay, CancellationToken cancellation)
    {
        var settings = SettingsFrom(falseAlarmsPerDay);
        var running = Scenarios.ForAlarms(seed, hours)
            .Select(trial => Task.Run(() => TrialRun.Of(trial, settings, cancellation)));
        var runs = Task.WhenAll(running).GetAwaiter().GetResult();
        var comparisons = runs.GroupBy(run => run.Trial.Substations.Count)
            .Select(group => new Comparison([.. group], settings));
        var options = new DetectorOptions { FalseAlarmsPerDay = falseAlarmsPerDay };
        var fieldRuns = FieldScenarios.Of(seed, hours)
            .Select(trial => Task.Run(() => (trial, AlarmLog.Of(trial, options, cancellation))));

        var confirmed = Score.Of(runs.Select(run => (run.Trial, run.Confirmed[0])));
        var paper = Score.Of(runs.Select(run => (run.Trial, run.Paper)));
        return new QualityReport(
            $"Confirmed {Describe(confirmed)}; Paper {Describe(paper)}.",
            Invariant($"The records come from the load model: seed {seed}, {hours} h each. ")
            + "The paper's own record is not available; a model stands in for it.",
            [
                AlarmSections.AsSet(runs),
                FieldSection.Of(Task.WhenAll(fieldRuns).GetAwaiter().GetResult()),
                AlarmSections.AtEqualRates([.. comparisons]),
                .. new PaperSections(new Experiments(Scenarios.ForPaper(seed, hours), cancellation)).All(),
            ]);
    }

    /// <param name="episodes">The true ones, in the order of their starts.</param>
    public static QualityReport OnRecording(
        Recording recording, GroupSetup setup, IReadOnlyList<Period> episodes, CancellationToken cancellation)
    {
        var options = setup.Options;
        IEnumerable<RecordedScan> Read() => setup.Read(recording, cancellation);
        var trial = new Trial("recording", recording.Names, options.ScanSeconds, recording.ScanCount, episodes, Read)
        {
            Setup = setup,
        };
        var settings = SettingsFrom(options.FalseAlarmsPerDay);
        var run = TrialRun.Of(trial, settings, cancellation);
        if (run.Coverage.WatchedScans == 0)
            throw new RecordingException(RealRun.NothingWatched);

        var score = Score.Of([(run.Trial, options.Method == DetectionMethod.Paper ? run.Paper : run.Confirmed[0])]);
        return new QualityReport(
            $"{options.Method} {Describe(score)}. It found {score.Found} of {score.Episodes}, and {score.FalseAlarms} "
            + "of its alarms were false.",
            $"The recording has {recording.Names.Count} substations "
            + $"and runs from {recording.Start:u} to {recording.End:u}. "
            + ListSections.Usable(run, recording.End - recording.Start + recording.Period),
            [
                ListSections.Missed(score, run.Coverage),
                ListSections.False(score),
                AlarmSections.AsSet([run]),
                AlarmSections.AtEqualRates([new Comparison([run], settings)]),
                .. new PaperSections(new Experiments(trial, cancellation)).All(),
            ]);
    }

    public void WriteText(TextWriter text)
    {
        text.WriteLine($"{_verdict}{Environment.NewLine}{_subject}{Environment.NewLine}");
        foreach (var section in _sections)
            section.WriteTo(text);
    }

    public void WriteHtml(Stream output)
    {
        var page = new ReportDocument("Detection quality").Verdict(_verdict, abnormal: false).Paragraph(_subject);
        foreach (var section in _sections)
            section.AddTo(page);
        page.WriteTo(output);
    }

    /// <summary>The confirmed alarm runs at its budget, and at ten and a hundred times that.</summary>
    private static double[] SettingsFrom(double falseAlarmsPerDay) =>
    [
        .. Enumerable.Range(0, 3)
            .Select(decade => Math.Min(HighestSetting, falseAlarmsPerDay * Math.Pow(10, decade)))
            .Distinct(),
    ];

    private static string Describe(Score score)
    {
        var lead = score.Episodes > 0 ? $"detects {Cell(score.Detected, "0%")} of the episodes with" : "raises";
        return $"{lead} {Cell(score.FalseAlarmsPerDay, "0.0")} false alarms a day";
    }
}
