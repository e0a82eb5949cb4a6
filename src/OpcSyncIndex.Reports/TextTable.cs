namespace OpcSyncIndex.Reports;

/// <summary>A table of plain text that never wraps or cuts a cell, so that any can be copied or searched for.</summary>
public static class TextTable
{
    /// <summary>A longer cell pushes its own row's next cells aside, and does not widen the column.</summary>
    private const int WidestColumn = 60;

    public static void Write(TextWriter output, IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows)
    {
        var lines = rows.Prepend(header).Select(row => row.Select(Printable).ToArray()).ToList();
        var widths = new int[header.Count];
        for (var column = 0; column < widths.Length; column++)
            widths[column] = Math.Min(WidestColumn, lines.Max(line => line[column].Length));

        foreach (var line in lines)
        {
            var padded = line.Select((cell, column) => cell.PadRight(widths[column]));
            output.WriteLine(string.Join("  ", padded).TrimEnd());
        }
    }

    /// <summary>A name from a file or a server must not steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
