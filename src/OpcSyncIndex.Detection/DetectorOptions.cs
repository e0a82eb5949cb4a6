using System.Globalization;

namespace OpcSyncIndex.Detection;

/// <summary>What raises and clears the episode alarm. The index and the participation are the same under both.</summary>
public enum DetectionMethod
{
    /// <summary>Evidence that substations move together in the same direction, at a set false-alarm rate.</summary>
    Confirmed,

    /// <summary>The CUSUM of the Synchronization Index, exactly as published.</summary>
    Paper,
}

/// <summary>An option that is out of bounds.</summary>
/// <param name="Property">The name of the property of <see cref="DetectorOptions"/>.</param>
/// <param name="Message">The bounds and the value, such as "must be from 5 to 600, not 2".</param>
public sealed record OptionFault(string Property, string Message);

/// <summary>The settings of one group's <see cref="Detector"/>.</summary>
public sealed record DetectorOptions
{
    internal const int MostCalibrationScans = 1_000_000;

    /// <summary>What raises the alarm.</summary>
    public DetectionMethod Method { get; init; } = DetectionMethod.Confirmed;

    /// <summary>The time between scans, from 0.01 to 60 s.</summary>
    public double ScanSeconds { get; init; } = 1;

    /// <summary>The length of the moving mean that is taken off each tag, from 2 to 600 scans.</summary>
    public int DetrendScans { get; init; } = 30;

    /// <summary>How many detrended values give a tag's deviation, from 2 to 100,000.</summary>
    public int BaselineScans { get; init; } = 60;

    /// <summary>The length of the covariance window, from 3 to 300 scans.</summary>
    public int WindowScans { get; init; } = 30;

    /// <summary>
    /// How many scans give the baseline μ₀, from 1 to 1,000,000. Calibration lasts until there is at least one index.
    /// </summary>
    public int CalibrationScans { get; init; } = 1800;

    /// <summary>δ, the least rise of the index that the CUSUM looks for, from 0 to 1.</summary>
    public double CusumDelta { get; init; } = 0.10;

    /// <summary>h, above which the CUSUM raises the alarm of <see cref="DetectionMethod.Paper"/>, from 0.001 to 1,000.</summary>
    public double CusumThreshold { get; init; } = 1;

    /// <summary>
    /// The false alarms a day that <see cref="DetectionMethod.Confirmed"/> may raise for the group, from 0.0001 to
    /// 1,000.
    /// </summary>
    public double FalseAlarmsPerDay { get; init; } = 1;

    /// <summary>
    /// A confirmed episode waits until its substations' summed load has swung this far, from 0 (off) to 1,000,000 MW.
    /// </summary>
    public double MinimumSwingMw { get; init; }

    /// <summary>How far apart the telemetry of an episode's substations may be with nothing learned, from 0 to 20 s.</summary>
    public double MaxLagSeconds { get; init; } = 6;

    /// <summary>A common move of up to this percentage of each load is put down to voltage, from 0 (off) to 20.</summary>
    public double VoltageEffectPercent { get; init; } = 1.5;

    /// <summary>The span of a substation's ramp, from 0.05 to 600 s.</summary>
    public double RampSeconds { get; init; } = 60;

    /// <summary>The limit on the swing of each substation that has none of its own, up to 1,000,000 MW; null for none.</summary>
    public double? SubstationSwingLimitMw { get; init; }

    /// <summary>The limit on the ramp of each substation that has none of its own, up to 1,000,000 MW; null for none.</summary>
    public double? SubstationRampLimitMw { get; init; }

    /// <summary>
    /// The span of the group's and each substation's swing, from 0.05 to 600 s. It always covers at least two scans.
    /// </summary>
    public double SwingSeconds { get; init; } = 5;

    /// <summary>k, the number of deviations that reserve covers, from 0 to 100.</summary>
    public double ReserveFactor { get; init; } = 3;

    /// <summary>Lists every option that is out of bounds.</summary>
    public IReadOnlyList<OptionFault> Validate()
    {
        var faults = new List<OptionFault>();
        if (!Enum.IsDefined(Method))
            faults.Add(new(nameof(Method), "must be Confirmed or Paper"));
        Check(nameof(ScanSeconds), ScanSeconds, 0.01, 60);
        Check(nameof(DetrendScans), DetrendScans, 2, 600);
        Check(nameof(BaselineScans), BaselineScans, 2, 100_000);
        Check(nameof(WindowScans), WindowScans, 3, 300);
        Check(nameof(CalibrationScans), CalibrationScans, 1, MostCalibrationScans);
        Check(nameof(CusumDelta), CusumDelta, 0, 1);
        Check(nameof(CusumThreshold), CusumThreshold, 0.001, 1000);
        Check(nameof(FalseAlarmsPerDay), FalseAlarmsPerDay, 0.0001, 1000);
        Check(nameof(MinimumSwingMw), MinimumSwingMw, 0, 1_000_000);
        Check(nameof(MaxLagSeconds), MaxLagSeconds, 0, 20);
        Check(nameof(VoltageEffectPercent), VoltageEffectPercent, 0, 20);
        Check(nameof(SwingSeconds), SwingSeconds, 0.05, 600);
        Check(nameof(RampSeconds), RampSeconds, 0.05, 600);
        CheckLimit(nameof(SubstationSwingLimitMw), SubstationSwingLimitMw);
        CheckLimit(nameof(SubstationRampLimitMw), SubstationRampLimitMw);
        Check(nameof(ReserveFactor), ReserveFactor, 0, 100);
        return faults;

        void CheckLimit(string property, double? limit)
        {
            if (limit is not (null or (> 0 and <= 1_000_000)))
                faults.Add(new(property, string.Create(CultureInfo.InvariantCulture, $"must be above 0 and at most 1000000, not {limit}")));
        }

        void Check(string property, double value, double least, double most)
        {
            if (!(value >= least && value <= most))
                faults.Add(new(property, string.Create(CultureInfo.InvariantCulture, $"must be from {least} to {most}, not {value}")));
        }
    }
}
