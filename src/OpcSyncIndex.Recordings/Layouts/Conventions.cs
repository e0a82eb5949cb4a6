using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>What one cell may leave open and the whole file settles: the date order, the decimal mark and the good quality codes.</summary>
internal sealed record Conventions(DateOrder? DateOrder, DecimalMark DecimalMark, Dictionary<int, HashSet<string>> GoodQualities)
{
    /// <summary>The tags that the rows of a long file name.</summary>
    public HashSet<string> TagKeys { get; private init; } = [];

    /// <summary>Reads only as far as it must.</summary>
    public static Conventions Settle(TableFormat format, Layout layout, RecordingOptions options, CancellationToken cancellation)
    {
        var dates = new DateOrderEvidence(options.DateOrder);
        var decimals = new DecimalMarkEvidence(options.DecimalMark, format.Separator);
        var qualities = layout.Blocks.SelectMany(block => block.Values).Select(value => value.Quality).Where(column => column >= 0).Distinct()
            .ToDictionary(column => column, _ => new HashSet<string>(StringComparer.OrdinalIgnoreCase));
        var needsQualities = qualities.Count > 0 && options.GoodQualities.Count == 0;
        var tags = new HashSet<string>(StringComparer.Ordinal);

        using var table = format.Open();
        while ((layout.IsLong || needsQualities || !dates.IsSettled || !decimals.IsSettled) && table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (table.Line < layout.FirstLine)
                continue;
            foreach (var (time, values) in layout.Blocks)
            {
                if (time.Numeric is not null ? time.Numeric.Ticks(table[time.Index]) is null : !dates.Add(table, time))
                    continue;
                dates.IsSettled |= time.Numeric is not null && layout.Blocks.Length == 1;
                if (layout.IsLong && tags.GetAlternateLookup<ReadOnlySpan<char>>().Add(layout.TagKey(table)) && tags.Count > Limits.Tags)
                    throw table.Error($"the file passes the limit of {Limits.Tags} tags. Export fewer, or check --tag-column.");
                foreach (var value in values)
                {
                    decimals.Add(table, value.Index);
                    if (needsQualities && value.Quality >= 0 && qualities[value.Quality] is { Count: < Limits.QualityCodes } seen)
                        seen.GetAlternateLookup<ReadOnlySpan<char>>().Add(table[value.Quality]);
                }
            }
        }

        return new Conventions(dates.Conclude(), decimals.Conclude(), qualities.ToDictionary(seen => seen.Key, seen => Good(seen.Key, seen.Value)))
        {
            TagKeys = tags,
        };

        HashSet<string> Good(int column, HashSet<string> seen) =>
            !needsQualities ? new HashSet<string>(options.GoodQualities, StringComparer.OrdinalIgnoreCase)
            : QualityCodes.Good(layout.Header[column], seen) ?? throw new RecordingException(
                $"{table.FileName}, from line {layout.FirstLine}: column {Findings.Quote(layout.Header[column])} holds {Findings.List(seen)}, "
                + "and systems differ on which of these is good. Say which with --good-quality.");
    }
}
