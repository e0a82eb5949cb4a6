using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>Every method's alarms on one trial, from one reading of it.</summary>
/// <param name="Confirmed">The alarms at each of the false-alarm settings.</param>
internal sealed record TrialRun(
    Trial Trial,
    IReadOnlyList<IReadOnlyList<Period>> Confirmed,
    IReadOnlyList<Period> Paper,
    CusumAlarm[] PaperSweep,
    SubspaceCusum Subspace)
{
    /// <summary>Under the method that the trial's settings name.</summary>
    public required Coverage Coverage { get; init; }

    public static TrialRun Of(Trial trial, IReadOnlyList<double> falseAlarmSettings, CancellationToken cancellation)
    {
        var options = trial.Setup.Options with { ScanSeconds = trial.ScanSeconds };
        if (!trial.Setup.IsCalibrationChosen)
        {
            options =
                options with { CalibrationScans = (int)Math.Clamp(trial.ScanCount / 2, 1, options.CalibrationScans) };
        }
        var coverage = new Coverage(trial);
        var confirmed = falseAlarmSettings
            .Select(rate =>
                new AlarmLog(trial, options with { Method = DetectionMethod.Confirmed, FalseAlarmsPerDay = rate }))
            .ToList();
        var paper = new AlarmLog(trial, options with { Method = DetectionMethod.Paper });
        var paperSweep = CusumAlarm.Around(options.CusumThreshold, trial.Substations, isBounded: false);
        var subspace = new SubspaceCusum(trial.Substations, options);
        foreach (var (time, powers) in trial.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            var asSet = confirmed.ConvertAll(log => log.Process(time, powers))[0];
            var scan = paper.Process(time, powers);
            coverage.Add(options.Method == DetectionMethod.Paper ? scan : asSet);
            if (scan is { HasIndex: true, State: not DetectorState.Learning })
            {
                var excess = scan.SynchronizationIndex - scan.Baseline - options.CusumDelta / 2;
                foreach (var alarm in paperSweep)
                    alarm.Add(time, excess, scan.SynchronizationIndex, scan.Participation);
            }

            subspace.Add(time, scan.ActivePower);
        }
        var watched = trial with { WatchedScans = coverage.WatchedScans };
        return new TrialRun(watched, confirmed.ConvertAll(log => log.Alarms), paper.Alarms, paperSweep, subspace)
        {
            Coverage = coverage,
        };
    }
}
