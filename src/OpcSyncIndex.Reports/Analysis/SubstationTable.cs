using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Reports;

/// <summary>Gathers and writes substations.csv.</summary>
internal sealed class SubstationTable(IReadOnlyList<string> names, IReadOnlyList<FrequencyBand> bands)
{
    private readonly double[] _largestSwings = [.. names.Select(_ => double.NaN)];
    private readonly double[] _largestRamps = [.. names.Select(_ => double.NaN)];
    private readonly double[][] _largestAmplitudes = [.. bands.Select(_ => names.Select(_ => double.NaN).ToArray())];

    public void Add(ScanResult scan)
    {
        for (var at = 0; at < names.Count; at++)
        {
            _largestSwings[at] = double.MaxNumber(_largestSwings[at], scan.Swing[at]);
            _largestRamps[at] = double.MaxNumber(_largestRamps[at], scan.Ramp[at]);
            for (var band = 0; band < _largestAmplitudes.Length; band++)
            {
                _largestAmplitudes[band][at] =
                    double.MaxNumber(_largestAmplitudes[band][at], scan.Bands[band].Amplitudes[at]);
            }
        }
    }

    public void WriteTo(Stream output, Func<string, SubstationTotals> totalsOf)
    {
        using var csv = new CsvWriter(output);
        string[] ofBands = [.. bands.Select(band => $"max_band_{band.Name}_mw")];
        csv.Row(
        [
            "substation", "episodes", "episode_seconds", "max_swing_mw", "max_ramp_mw", "swing_violations",
            "ramp_violations",
            .. bands.Count > 0 ? ofBands.Prepend("band_violations") : [],
        ]);
        foreach (var (at, name) in names.Index())
        {
            var totals = totalsOf(name);
            csv.Text(name).Number(totals.Episodes).Number(Math.Round(totals.EpisodeSeconds, 3));
            csv.Number(_largestSwings[at]).Number(_largestRamps[at]);
            csv.Number(totals.SwingViolations).Number(totals.RampViolations);
            if (bands.Count > 0)
                csv.Number(totals.BandViolations);
            foreach (var largest in _largestAmplitudes)
                csv.Number(largest[at]);
            csv.EndRow();
        }
    }
}
