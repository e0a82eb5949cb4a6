using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Finds the columns of qualities, and the values that each is about.</summary>
internal static class QualityColumns
{
    /// <summary>More different numbers than this are a measurement, as under "Q" for reactive power.</summary>
    public const int MostCodes = 12;

    public static bool IsQuality(Column column)
    {
        if (Headers.Is(Headers.Tag, column.Header) || Headers.IsRemark(column.Header))
            return false;
        var cells = column.Distinct;
        var areCodes = cells.Length <= MostCodes
            && Array.TrueForAll(cells, cell => !NumberText.IsNumber(cell) || QualityCodes.Number(cell) is not null);
        if (Headers.IsQuality(column.Header))
            return areCodes || !column.HasNumbers;
        if (!areCodes)
            return false;
        if (!Headers.MayBeQuality(column.Header))
            return new Measure(column.Header) is { IsActive: false, Other: null } && QualityCodes.AreEvident(column.Cells);
        return Array.Exists(cells, QualityCodes.IsWord) || Array.TrueForAll(cells, cell =>
            QualityCodes.Flag(cell) is not null || QualityCodes.Number(cell) is 0 or 1) || QualityCodes.AreEvident(column.Cells);
    }

    /// <summary>
    /// A quality is about the value that it names. Otherwise it is about the value before it, if values and qualities
    /// take turns, and else about all of them.
    /// </summary>
    public static ILookup<Column, int> ByValue(List<Column> qualities, List<Column> values)
    {
        var numeric = values.FindAll(value => value.HasNumbers);
        var byWords = values.ToLookup(value => string.Join(' ', new Measure(value.Header).Rest));
        var takeTurns = numeric.Count > 0
            && qualities.Exists(quality => quality.Index > numeric[0].Index && quality.Index < numeric[^1].Index);
        var comeFirst = takeTurns && qualities[0].Index < numeric[0].Index && qualities[^1].Index < numeric[^1].Index;
        return qualities
            .SelectMany(quality => Owners(quality).Select(value => (Value: value, Quality: quality.Index)))
            .ToLookup(pair => pair.Value, pair => pair.Quality);

        IEnumerable<Column> Owners(Column quality)
        {
            var owner = string.Join(' ', new Measure(string.Join(' ', Headers.OwnerOfQuality(quality.Header))).Rest);
            if (owner != "" && byWords.Contains(owner))
                return byWords[owner];
            if (comeFirst)
                return values.Where(value => value.Index > quality.Index).Take(1);
            return takeTurns ? values.Where(value => value.Index < quality.Index).TakeLast(1) : values;
        }
    }
}
