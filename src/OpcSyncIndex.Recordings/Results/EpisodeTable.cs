using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Recordings.Results;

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
