using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>How much of a recording gives the baseline.</summary>
internal static class Calibration
{
    /// <summary>Unless the user chose its length, calibration takes at most the first half of the recording.</summary>
    public static DetectorOptions Fit(DetectorOptions options, bool isChosen, Recording recording, List<string> notes)
    {
        if (!isChosen && recording.ScanCount < 2L * options.CalibrationScans)
        {
            var half = Math.Max(1, (int)recording.ScanCount / 2);
            notes.Add("The recording is short, so calibration takes its first half: "
                + Invariant($"the first {half:N0} scans (see --calibration)."));
            return options with { CalibrationScans = half };
        }

        if (options.CalibrationScans >= recording.ScanCount)
        {
            notes.Add("The recording ends before calibration does, so the CUSUM never starts. "
                + "Give a shorter --calibration.");
        }

        return options;
    }
}
