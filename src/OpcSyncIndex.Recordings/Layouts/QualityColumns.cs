using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Finds the columns of qualities.</summary>
internal static class QualityColumns
{
    /// <summary>More different numbers than this are a measurement, as under "Q" for reactive power.</summary>
    public const int MostCodes = 12;

    public static bool IsQuality(Column column, RecordingOptions options)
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
        if (!column.HasNumbers
            && column.Mostly(cell => options.GoodQualities.Contains(cell, StringComparer.OrdinalIgnoreCase)))
        {
            return true;
        }

        // Some systems mark only the bad samples.
        var isSeldomFilled = column is { HasNumbers: false, Cells.Length: > 0 }
            && column.Cells.Length * 2 < column.Rows.Length;
        if (isSeldomFilled && (Headers.MayBeQuality(column.Header) || Array.TrueForAll(cells, QualityCodes.IsBadWord)))
            return true;
        if (!Headers.MayBeQuality(column.Header))
        {
            return new Measure(column.Header) is { IsActive: false, Other: null }
                && QualityCodes.AreEvident(column.Cells);
        }
        return Array.Exists(cells, QualityCodes.IsWord)
            || Array.TrueForAll(cells, IsFlag)
            || QualityCodes.AreEvident(column.Cells);

        static bool IsFlag(string cell) => QualityCodes.Flag(cell) is not null || QualityCodes.Number(cell) is 0 or 1;
    }
}
