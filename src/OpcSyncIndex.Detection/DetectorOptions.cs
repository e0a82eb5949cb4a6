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
    /// <summary>What raises the alarm.</summary>
    public DetectionMethod Method { get; init; } = DetectionMethod.Confirmed;

    /// <summary>The time between scans, from 0.05 to 60 s.</summary>
    public double ScanSeconds { get; init; } = 1;

    /// <summary>The length of the moving mean that is taken off each tag, from 2 to 600 scans.</summary>
    public int DetrendScans { get; init; } = 30;

    /// <summary>How many detrended values give a tag's deviation, from 2 to 100,000.</summary>
    public int BaselineScans { get; init; } = 60;

    /// <summary>The length of the covariance window, from 3 to 300 scans.</summary>
    public int WindowScans { get; init; } = 30;

    /// <summary>How many scans give the baseline μ₀, from 1 to 1,000,000. Calibration lasts until there is at least one index.</summary>
    public int CalibrationScans { get; init; } = 1800;

    /// <summary>δ, the least rise of the index that the CUSUM looks for, from 0 to 1.</summary>
    public double CusumDelta { get; init; } = 0.10;

    /// <summary>h, above which the CUSUM raises the alarm of <see cref="DetectionMethod.Paper"/>, from 0.001 to 1,000.</summary>
    public double CusumThreshold { get; init; } = 1;

    /// <summary>The false alarms a day that <see cref="DetectionMethod.Confirmed"/> may raise for the group, from 0.0001 to 1,000.</summary>
    public double FalseAlarmsPerDay { get; init; } = 1;

    /// <summary>A confirmed episode waits until its substations' summed load has swung this far, from 0 (off) to 1,000,000 MW.</summary>
    public double MinimumSwingMw { get; init; }

    /// <summary>The span of the peak-to-peak swing, from 0.05 to 600 s. It always covers at least two scans.</summary>
    public double SwingSeconds { get; init; } = 5;

    /// <summary>k, the number of deviations that reserve covers, from 0 to 100.</summary>
    public double ReserveFactor { get; init; } = 3;

    /// <summary>Lists every option that is out of bounds.</summary>
    public IReadOnlyList<OptionFault> Validate()
    {
        var faults = new List<OptionFault>();
        if (!Enum.IsDefined(Method))
            faults.Add(new(nameof(Method), "must be Confirmed or Paper"));
        Check(nameof(ScanSeconds), ScanSeconds, 0.05, 60);
        Check(nameof(DetrendScans), DetrendScans, 2, 600);
        Check(nameof(BaselineScans), BaselineScans, 2, 100_000);
        Check(nameof(WindowScans), WindowScans, 3, 300);
        Check(nameof(CalibrationScans), CalibrationScans, 1, 1_000_000);
        Check(nameof(CusumDelta), CusumDelta, 0, 1);
        Check(nameof(CusumThreshold), CusumThreshold, 0.001, 1000);
        Check(nameof(FalseAlarmsPerDay), FalseAlarmsPerDay, 0.0001, 1000);
        Check(nameof(MinimumSwingMw), MinimumSwingMw, 0, 1_000_000);
        Check(nameof(SwingSeconds), SwingSeconds, 0.05, 600);
        Check(nameof(ReserveFactor), ReserveFactor, 0, 100);
        return faults;

        void Check(string property, double value, double least, double most)
        {
            if (!(value >= least && value <= most))
                faults.Add(new(property, string.Create(CultureInfo.InvariantCulture, $"must be from {least} to {most}, not {value}")));
        }
    }
}
