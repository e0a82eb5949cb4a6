namespace OpcSyncIndex.Commands;

/// <summary>A table of plain text that never wraps or cuts a cell, so that any of them can be copied or searched for.</summary>
internal static class Columns
{
    private const int WidestPadded = 60;

    public static void Write(TextWriter output, string[] header, IEnumerable<string[]> rows)
    {
        string[][] all = [header, .. rows];
        var widths = header.Select((_, column) => Math.Min(WidestPadded, all.Max(row => row[column].Length))).ToArray();
        foreach (var row in all)
            output.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
