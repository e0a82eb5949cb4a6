using OpcSyncIndex.Evaluation.Chance;
using OpcSyncIndex.Evaluation.Reports;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Reports;
using static System.FormattableString;

namespace OpcSyncIndex.Evaluation;

/// <summary>Runs one stage of a long job, which reports the fraction done.</summary>
public delegate void Stage(string title, Action<Action<double>> work);

/// <summary>Measures false alarms and sensitivity on a recording whose true episodes nobody knows.</summary>
public sealed class RecordEvaluation
{
    public const string FalseAlarmsFile = "false-alarms.csv";
    public const string SensitivityFile = "sensitivity.csv";
    public const double UsualDays = 10;

    private const double ShortestSeconds = 3600;

    /// <summary>Substations that are slid less far apart still share their slower moves.</summary>
    private const double LeastSeparationSeconds = 60;

    /// <summary>The detector must have been armed for most of the recording.</summary>
    private const int FewestArmingTimes = 4;

    private readonly FalseAlarms _falseAlarms;
    private readonly IReadOnlyList<Sensitivity> _sensitivities;
    private readonly RecordReport _report;

    /// <param name="days">The slid days to run at each budget.</param>
    /// <exception cref="RecordingException">The recording is too short for a figure.</exception>
    public RecordEvaluation(
        Recording recording, GroupSetup setup, double days, int seed, Stage stage, CancellationToken cancellation)
    {
        var scanSeconds = setup.Options.ScanSeconds;
        var toArm = FewestArmingTimes * setup.NewDetector(recording.Names).ScansToArm * scanSeconds;
        var needed = Math.Max(Math.Max(ShortestSeconds, toArm), 2 * LeastSeparationSeconds * recording.Names.Count);
        RequireLength(recording.ScanCount * scanSeconds, needed, recording);

        using var spool = new ScanSpool(recording.Names.Count, scanSeconds);
        RealRun real = null!;
        stage("Finding its episodes", progress => real = new RealRun(recording, setup, spool, progress, cancellation));
        RequireLength(spool.Seconds, needed, recording);
        if (real.WatchedDays == 0)
            throw new RecordingException(RealRun.NothingWatched);

        // A pair of substations can be slid against each other in only so many ways that differ.
        var mostDays = spool.Seconds / (2 * LeastSeparationSeconds) * spool.Seconds / TimeSpan.SecondsPerDay;
        List<string> notes =
            [.. recording.Description.Split(Environment.NewLine), .. recording.Findings, .. setup.Notes];
        if (days > mostDays)
            notes.Add(Invariant($"The recording gives only {mostDays:0.#} different slid days. A longer one has more."));

        var slid = new SlidRecording(recording.Names, setup, spool, real, cancellation);
        var random = new Random(seed);
        var ofTrials = new Random(random.Next());
        FalseAlarms falseAlarms = null!;
        IReadOnlyList<Sensitivity> sensitivities = [];
        stage("Counting alarms on slid copies", progress =>
            falseAlarms = new FalseAlarms(slid, Math.Min(days, mostDays), random, progress));
        stage("Adding patterns", progress => sensitivities = Sensitivity.Measure(slid, ofTrials, progress));
        _falseAlarms = falseAlarms;
        _sensitivities = sensitivities;
        _report = new RecordReport(recording, setup, real, falseAlarms, sensitivities) { Notes = notes, Seed = seed };
    }

    public void WriteText(TextWriter text) => _report.WriteText(text);

    public void WriteHtml(Stream output) => _report.WriteHtml(output);

    public void WriteFalseAlarms(Stream output)
    {
        using var csv = new CsvWriter(output);
        csv.Row(["budget_per_day", "days", "alarms", "alarms_per_day", "upper_per_day"]);
        foreach (var rate in _falseAlarms.Rates)
        {
            csv.Number(rate.Budget).Number(rate.Days).Number(rate.Alarms.Count).Number(rate.PerDay)
                .Number(rate.UpperPerDay).EndRow();
        }
    }

    public void WriteSensitivity(Stream output)
    {
        using var csv = new CsvWriter(output);
        csv.Row(["kind", "period_s", "swing_mw", "trials", "found", "median_delay_s"]);
        foreach (var (pattern, counts) in _sensitivities)
        {
            foreach (var count in counts)
            {
                csv.Text(pattern.KindName).Number(pattern.PeriodSeconds ?? double.NaN).Number(count.SwingMw);
                csv.Number(count.Trials).Number(count.Found).Number(Math.Round(count.MedianDelaySeconds, 3)).EndRow();
            }
        }
    }

    private static void RequireLength(double seconds, double needed, Recording recording)
    {
        if (seconds < needed)
        {
            throw new RecordingException(
                $"The recording is too short for a figure: it has {Wording.Duration(seconds)} of data, and these "
                + $"{recording.Names.Count} substations need {Wording.Duration(needed)}. Export a longer span, best a "
                + "day or more.");
        }
    }
}
