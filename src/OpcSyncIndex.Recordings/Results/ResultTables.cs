using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>Writes scans.csv: a row for each scan that has an index.</summary>
public sealed class ScanTable : IDisposable
{
    private readonly CsvWriter _csv;

    public ScanTable(Stream output, IEnumerable<string> substations)
    {
        _csv = new CsvWriter(output);
        _csv.Row([
            "timestamp", "si", "cusum", "alarm", .. substations.Select(name => $"participation_{name}"),
            "evidence", "baseline", "correlation_index", "aggregate_power_mw", "aggregate_swing_mw", "coincidence_factor", "reserve_impact_mw"]);
    }

    public void Add(ScanResult scan)
    {
        if (!scan.HasIndex)
            return;
        _csv.Time(scan.Time).Number(scan.SynchronizationIndex).Number(scan.Cusum).Number(scan.EpisodeActive ? 1 : 0);
        foreach (var share in scan.Participation)
            _csv.Number(share);
        _csv.Number(scan.Evidence).Number(scan.Baseline).Number(scan.CorrelationIndex)
            .Number(scan.AggregatePower).Number(scan.AggregateSwing).Number(scan.CoincidenceFactor).Number(scan.ReserveImpact).EndRow();
    }

    public void Dispose() => _csv.Dispose();
}

/// <summary>Writes episodes.csv.</summary>
public sealed class EpisodeTable : IDisposable
{
    private readonly CsvWriter _csv;

    /// <param name="more">Further columns, of numbers.</param>
    public EpisodeTable(Stream output, params ReadOnlySpan<string> more)
    {
        _csv = new CsvWriter(output);
        _csv.Row(["start", "end", "peak_si", "substations", "swing_mw", "coincidence_factor", "reserve_impact_mw", .. more]);
    }

    public void Add(Episode episode, params ReadOnlySpan<double> more)
    {
        _csv.Time(episode.Start).Time(episode.End).Number(episode.PeakIndex).Text(episode.SubstationNames);
        foreach (var number in (ReadOnlySpan<double>)[episode.SwingMw, episode.CoincidenceFactor, episode.ReserveImpactMw, .. more])
            _csv.Number(number);
        _csv.EndRow();
    }

    public void Dispose() => _csv.Dispose();
}
