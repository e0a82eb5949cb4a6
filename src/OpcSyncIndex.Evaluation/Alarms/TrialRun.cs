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
    private const int LongestCalibration = 1800;

    public static TrialRun Of(Trial trial, IReadOnlyList<double> falseAlarmSettings, CancellationToken cancellation)
    {
        var options = new DetectorOptions
        {
            ScanSeconds = trial.ScanSeconds,
            CalibrationScans = (int)Math.Clamp(trial.ScanCount / 2, 1, LongestCalibration),
        };
        var confirmed = falseAlarmSettings
            .Select(rate => new AlarmLog(trial, options with { FalseAlarmsPerDay = rate }))
            .ToList();
        var paper = new AlarmLog(trial, options with { Method = DetectionMethod.Paper });
        var paperSweep = CusumAlarm.Around(options.CusumThreshold, trial.Substations, isBounded: false);
        var subspace = new SubspaceCusum(trial.Substations, options);
        foreach (var (time, powers) in trial.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var log in confirmed)
                log.Process(time, powers);
            var scan = paper.Process(time, powers);
            if (scan is { HasIndex: true, State: not DetectorState.Learning })
            {
                var excess = scan.SynchronizationIndex - scan.Baseline - options.CusumDelta / 2;
                foreach (var alarm in paperSweep)
                    alarm.Add(time, excess, scan.SynchronizationIndex, scan.Participation);
            }

            subspace.Add(time, scan.ActivePower);
        }
        return new TrialRun(trial, confirmed.ConvertAll(log => log.Alarms), paper.Alarms, paperSweep, subspace);
    }
}
