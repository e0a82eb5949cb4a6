namespace OpcSyncIndex.Recordings.Tables;

/// <summary>One reading of a file, row by row, as text cells.</summary>
internal abstract class Table(string fileName) : IRow, IDisposable
{
    public abstract int Line { get; }

    public abstract int Count { get; }

    public string FileName { get; } = fileName;

    public string Place => $"{FileName}, line {Line}";

    /// <summary>
    /// The cell without spaces or the NULs that pad fields or that a power cut leaves, or nothing past the row's end.
    /// Valid until the next row is read.
    /// </summary>
    public ReadOnlySpan<char> this[int column] =>
        (uint)column < (uint)Count ? Cell(column).Trim('\0').Trim() : default;

    public abstract bool Read();

    public abstract void Dispose();

    public RecordingException Error(string message) => new($"{Place}: {message}");

    public string[] CopyRow()
    {
        if (Count > Limits.Columns)
            throw Error($"the row has {Count} columns, and the limit is {Limits.Columns}. Export fewer tags.");
        var cells = new string[Count];
        for (var column = 0; column < cells.Length; column++)
            cells[column] = this[column].ToString();
        return cells;
    }

    protected abstract ReadOnlySpan<char> Cell(int column);
}
