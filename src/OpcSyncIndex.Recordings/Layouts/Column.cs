using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>A column's header and first cells, and the role that they earn it.</summary>
/// <param name="rows">Its cell in each of the first rows of data.</param>
internal sealed partial class Column(int index, string[] rows)
{
    /// <summary>The cells that are asked what kind of column it is.</summary>
    private const int Voters = 60;

    public int Index { get; } = index;

    public string Header { get; set; } = "";

    /// <summary>What other rows of the header say about it, such as a unit or a description.</summary>
    public List<string> Notes { get; } = [];

    public string[] Rows { get; } = rows;

    /// <summary>The cells that are not empty.</summary>
    public string[] Cells { get; } = Array.FindAll(rows, cell => cell != "");

    public string[] Distinct => field ??= [.. Cells.Distinct()];

    public bool HasNumbers { get; } = Array.Exists(rows, NumberText.IsNumber);

    public bool IsConstant => Cells.Length > 1 && Array.TrueForAll(Cells, cell => cell == Cells[0]);

    public bool HasOnlyWholeNumbers => Cells.Length > 0 && Array.TrueForAll(Cells, WholeNumber().IsMatch);

    /// <summary>Null until it is decided.</summary>
    public ColumnRole? Role { get; private set; }

    public string Detail { get; private set; } = "";

    public string Quoted => Header == "" ? $"number {Index + 1}" : Findings.Quote(Header);

    /// <summary>Whether each cell is one more than the one above.</summary>
    public bool CountsRows
    {
        get
        {
            var numbers = Cells.Select(QualityCodes.Number);
            return Cells.Length > 2 && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second - pair.First == 1);
        }
    }

    /// <summary>Network addresses and versions can pass for numbers with grouped thousands.</summary>
    public bool HoldsAddresses => Mostly(Dotted().IsMatch)
        && (Distinct.Length * 4 <= Cells.Length || Array.TrueForAll(Cells, IPv4().IsMatch));

    public static string List(IEnumerable<Column> columns) =>
        Findings.List([.. columns.Select(column => column.Header)]);

    public bool Mostly(Func<string, bool> test) => Cells.Take(Voters).Count(test) * 2 > Math.Min(Voters, Cells.Length);

    public bool IsNamed(string? name) => Header.Equals(name, StringComparison.OrdinalIgnoreCase);

    public void Assign(ColumnRole role, string detail = "")
    {
        Role = role;
        Detail = detail;
    }

    [GeneratedRegex(@"^-?[0-9]+([.,]0)?$")]
    private static partial Regex WholeNumber();

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+){2,}$")]
    private static partial Regex Dotted();

    [GeneratedRegex(@"^((25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])(\.(?!$)|$)){4}$")]
    private static partial Regex IPv4();
}
