using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>What one cell may leave open and the whole file settles.</summary>
/// <param name="GoodQualities">The cells that mean good, by column.</param>
internal sealed record Conventions(
    DateOrder? DateOrder, DecimalMark DecimalMark, Dictionary<int, HashSet<string>> GoodQualities)
{
    /// <summary>Only the series that are read have a say. The file is read only as far as it must be.</summary>
    public static Conventions Settle(
        TableFormat format, Layout layout, RecordingOptions options, Findings findings, CancellationToken cancellation)
    {
        var read = layout.Series.FindAll(series => series.Channel is not null);
        var keys = read.Select(series => series.Key).ToHashSet().GetAlternateLookup<ReadOnlySpan<char>>();
        var columns = read.Select(series => series.Column).ToHashSet();
        var rowKey = new RowKey(layout.KeyColumns);
        var blocks = Array.ConvertAll(layout.Blocks, block =>
            block with { Values = Array.FindAll(block.Values, value => columns.Contains(value.Index)) });

        // A column that never changes may be a version, such as 2.1 among decimal commas.
        var voters = columns.Where(column => !layout.Columns[column].IsConstant).ToHashSet();
        if (voters.Count == 0)
            voters = columns;

        var dated = blocks.Select(block => block.Time).Where(time => time.IsWrittenDate).ToList();
        var spelled = dated.Select(time => DateOrderEvidence.InHeader(layout.Columns[time.Index].Header))
            .FirstOrDefault();
        var dates = new DateOrderEvidence(options.DateOrder ?? spelled);
        var decimals = new DecimalMarkEvidence(options.DecimalMark, format.Separator)
        {
            HasDottedDates = dated.Exists(time => layout.Columns[time.Index].Mostly(IsDottedDate)),
            HasSmallUnits = read.Exists(series => (series.Unit ?? options.Unit) is PowerUnit.W or PowerUnit.KW),
            NamesMegawatts = read.TrueForAll(series => series.Unit == PowerUnit.MW),
        };
        var qualities = new QualityEvidence(
            [.. blocks.SelectMany(block => block.Values).SelectMany(value => value.Qualities).Distinct()]);

        using var table = format.Open();
        while (read.Count > 0 && (qualities.IsNeeded || (dated.Count > 0 && !dates.IsSettled) || !decimals.IsSettled)
            && table.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (table.Line < layout.Preview.FirstLine || (layout.IsLong && !keys.Contains(rowKey.Of(table))))
                continue;
            foreach (var (time, values) in blocks)
            {
                if (!HasTime(table, time))
                    continue;
                if (time.IsWrittenDate)
                    dates.Add(table, time);
                foreach (var value in values)
                {
                    if (!decimals.IsSettled && voters.Contains(value.Index))
                        decimals.Add(table, value.Index);
                    qualities.Add(table, value);
                }
            }
        }

        var good = qualities.Conclude(table.FileName, layout, options.GoodQualities);
        return new Conventions(dates.Conclude(findings), decimals.Conclude(), good);
    }

    private static bool HasTime(Table row, TimeColumn time) =>
        time.IsWrittenDate ? TimeParser.TryParse(row[time.Index], out _) : time.ReadRoughly(row) is not null;

    private static bool IsDottedDate(string cell) =>
        TimeParser.TryParse(cell, out var time) && time.DateSeparator == '.';
}
