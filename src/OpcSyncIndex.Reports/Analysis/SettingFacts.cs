using OpcSyncIndex.Detection;
using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>The settings that a report lists at its end.</summary>
public static class SettingFacts
{
    public static IEnumerable<(string Name, string Value)> Of(GroupSetup setup, IReadOnlyList<string> substations) =>
    [
        ("Scan period", Invariant($"{setup.Options.ScanSeconds} s")),
        .. substations.Count > 1 ? OfEpisodes(setup.Options) : [],
        .. OfLimits(setup, substations),
        ("Version", typeof(SettingFacts).Assembly.GetName().Version?.ToString(3) ?? ""),
    ];

    private static IEnumerable<(string, string)> OfEpisodes(DetectorOptions options)
    {
        yield return ("Method", options.Method.ToString());
        yield return ("Detrending", Invariant($"{options.DetrendScans} scans"));
        yield return ("Deviations from", Invariant($"{options.BaselineScans:N0} scans"));
        yield return ("Covariance window", Invariant($"{options.WindowScans} scans"));
        yield return ("Calibration", Invariant($"{options.CalibrationScans:N0} scans"));
        yield return ("CUSUM", Invariant($"δ = {options.CusumDelta}, h = {options.CusumThreshold}"));
        if (options.Method == DetectionMethod.Confirmed)
        {
            yield return ("False-alarm budget", Invariant($"{options.FalseAlarmsPerDay} a day"));
            yield return ("Minimum swing", Invariant($"{options.MinimumSwingMw} MW"));
            yield return ("Telemetry may lag by", Invariant($"{options.MaxLagSeconds} s"));
            yield return ("Voltage explains", Invariant($"{options.VoltageEffectPercent}% of a load"));
        }
        yield return ("An episode's reserve covers", Invariant($"{options.ReserveFactor} deviations"));
    }

    private static IEnumerable<(string, string)> OfLimits(GroupSetup setup, IReadOnlyList<string> substations)
    {
        yield return ("Swing measured over", Invariant($"{setup.Options.SwingSeconds} s"));
        yield return ("Ramp measured over", Invariant($"{setup.Options.RampSeconds} s"));
        foreach (var rule in (LimitRule[])[LimitRule.Swing, LimitRule.Ramp])
        {
            var byLimit = substations.GroupBy(name => setup.LimitOf(name, rule));
            foreach (var same in byLimit.Where(same => same.Key is not null))
            {
                var whose = same.Count() == substations.Count ? "" : $" for {Wording.Names([.. same])}";
                yield return ($"{rule} limit", Invariant($"{same.Key} MW{whose}"));
            }
        }
        foreach (var band in setup.Bands)
        {
            var limit = band.LimitMw is null ? "no limit" : Invariant($"limit {band.LimitMw} MW");
            yield return ($"Band {band.Name}", Invariant($"{band.FromHz} to {band.ToHz} Hz, {limit}"));
        }
    }
}
