using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Evaluation.Paper;
using OpcSyncIndex.Evaluation.Reports;
using OpcSyncIndex.Reports;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation;

/// <summary>Detection quality against known episodes, and the paper's experiments.</summary>
public sealed class QualityReport
{
    private const double HighestSetting = 1000;

    private readonly string _subject;
    private readonly string _verdict;
    private readonly Section[] _sections;

    /// <param name="subject">A sentence on where the records come from.</param>
    /// <param name="trials">The records for the alarms. Each is read once, and all at the same time.</param>
    /// <param name="fieldTrials">Further records, for the confirmed alarm alone.</param>
    /// <param name="paperTrial">The record for the paper's experiments, which is read after the others.</param>
    /// <param name="falseAlarmsPerDay">Confirmed's setting. It also runs at ten and a hundred times that.</param>
    public QualityReport(
        string subject,
        IReadOnlyList<Trial> trials,
        IReadOnlyList<Trial> fieldTrials,
        Trial paperTrial,
        double falseAlarmsPerDay,
        CancellationToken cancellation)
    {
        var settings = Enumerable.Range(0, 3)
            .Select(decade => Math.Min(HighestSetting, falseAlarmsPerDay * Math.Pow(10, decade)))
            .Distinct()
            .ToArray();
        var running = trials.Select(trial => Task.Run(() => TrialRun.Of(trial, settings, cancellation)));
        var runs = Task.WhenAll(running).GetAwaiter().GetResult();
        var comparisons = runs.GroupBy(run => run.Trial.Substations.Count)
            .Select(group => new Comparison([.. group], settings))
            .ToList();
        var options = new DetectorOptions { FalseAlarmsPerDay = falseAlarmsPerDay };
        var fieldRuns = fieldTrials.Select(trial => Task.Run(() => (trial, AlarmLog.Of(trial, options, cancellation))));
        Section[] field = fieldTrials.Count > 0
            ? [FieldSection.Of(Task.WhenAll(fieldRuns).GetAwaiter().GetResult())]
            : [];
        _sections =
        [
            AlarmSections.AsSet(runs),
            .. field,
            AlarmSections.AtEqualRates(comparisons),
            .. new PaperSections(new Experiments(paperTrial, cancellation)).All(),
        ];

        var confirmed = Score.Of(runs.Select(run => (run.Trial, run.Confirmed[0])));
        var paper = Score.Of(runs.Select(run => (run.Trial, run.Paper)));
        _subject = subject;
        _verdict = $"Confirmed {Describe(confirmed)}; Paper {Describe(paper)}.";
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

    private static string Describe(Score score)
    {
        var lead = score.Episodes > 0 ? $"detects {Cell(score.Detected, "0%")} of the episodes with" : "raises";
        return $"{lead} {Cell(score.FalseAlarmsPerDay, "0.0")} false alarms a day";
    }
}
