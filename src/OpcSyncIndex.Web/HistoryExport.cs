using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Web;

/// <summary>One group's history, from one time through another, as CSV. A value that is not known is an empty cell. Each method returns its rows.</summary>
public sealed class HistoryExport(HistoryReader history, string group, DateTime first, DateTime last)
{
    /// <summary>The inputs in MW, a column for each substation.</summary>
    public long WriteInputs(Stream output, CancellationToken cancellation)
    {
        var substations = history.Tags(group).Select(ScanTags.SubstationOfInput).OfType<string>().ToList();
        return Write(output, substations, [.. substations.Select(ScanTags.ActivePower)], cancellation);
    }

    /// <summary>Every tag, under its path below the group.</summary>
    public long WriteResults(Stream output, CancellationToken cancellation)
    {
        var tags = history.Tags(group);
        return Write(output, tags, tags, cancellation);
    }

    /// <summary>The columns of <c>analyze</c>'s episodes.csv, and whether each was found in a backfill.</summary>
    public long WriteEpisodes(Stream output)
    {
        using var table = new EpisodeTable(output, "backfilled");
        var rows = 0L;
        foreach (var stored in history.Episodes(group, first, last))
        {
            table.Add(stored.Episode, stored.Backfilled ? 1 : 0);
            rows++;
        }

        return rows;
    }

    private long Write(Stream output, IEnumerable<string> header, IReadOnlyList<string> tags, CancellationToken cancellation)
    {
        using var csv = new CsvWriter(output);
        csv.Row(header.Prepend("timestamp"));
        var rows = 0L;
        foreach (var (time, values) in history.Scans(group, tags, first, last))
        {
            cancellation.ThrowIfCancellationRequested();
            csv.Time(time);
            foreach (var value in values)
                _ = value.Text is { } text ? csv.Text(text) : csv.Number(value.HasValue ? value.Number : double.NaN);
            csv.EndRow();
            rows++;
        }

        return rows;
    }
}
