using System.Globalization;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Commands;

/// <summary>The table of --dry-run: what each column of each file is taken for.</summary>
internal static class ColumnTable
{
    private static readonly string[] Header = ["Column", "Header", "Role", "First values", "How it is read"];

    public static void Write(TextWriter output, IEnumerable<ColumnUse> columns)
    {
        foreach (var file in columns.GroupBy(column => column.File))
        {
            output.WriteLine(TextTable.Printable(file.Key));
            TextTable.Write(output, Header, file.Select(Cells));
        }
    }

    private static string[] Cells(ColumnUse column) =>
    [
        column.Number.ToString(CultureInfo.InvariantCulture),
        column.Header,
        column.Role.ToString().ToLowerInvariant(),
        string.Join(" | ", column.Examples),
        column.Detail,
    ];
}
