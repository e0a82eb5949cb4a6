using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>Writes episodes.csv.</summary>
public sealed class EpisodeTable : IDisposable
{
    private static readonly string[] Figures =
        ["start", "end", "peak_si", "substations", "swing_mw", "coincidence_factor", "reserve_impact_mw"];

    private static readonly string[] Description = ["kind", "onset", "finish", "period_s", "swings_mw", "delays_s"];

    private readonly CsvWriter _csv;

    /// <param name="isOfHistory">Whether the rows also say if they were backfilled, and their group.</param>
    public EpisodeTable(Stream output, bool isOfHistory = false)
    {
        _csv = new CsvWriter(output);
        _csv.Row(isOfHistory ? [.. Figures, "backfilled", .. Description, "group"] : [.. Figures, .. Description]);
    }

    /// <param name="stored">Needed in a table of history, and only there.</param>
    public void Add(Episode episode, (string Group, bool Backfilled)? stored = null)
    {
        var names = string.Join(';', episode.Substations.Select(member => Listed(member.Name)));
        _csv.Time(episode.Start).Time(episode.End).Number(episode.PeakIndex).Text(names);
        _csv.Number(episode.SwingMw).Number(episode.CoincidenceFactor).Number(episode.ReserveImpactMw);
        if (stored is { Backfilled: var isBackfilled })
            _csv.Number(isBackfilled ? 1 : 0);
        _csv.Text(episode.Kind?.ToString().ToLowerInvariant() ?? "").Time(episode.Onset).Time(episode.Finish);
        _csv.Number(episode.PeriodSeconds ?? double.NaN).Text(episode.SubstationSwings).Text(episode.SubstationDelays);
        if (stored is { Group: var group })
            _csv.Text(group);
        _csv.EndRow();
    }

    public void Dispose() => _csv.Dispose();

    /// <summary>A name as it stands in a list, whose own mark it must not hold.</summary>
    internal static string Listed(string name) => name.Replace(';', ',');
}
