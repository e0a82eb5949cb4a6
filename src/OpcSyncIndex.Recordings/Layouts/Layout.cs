using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Where a row keeps a time: in one cell, or in a date, a time of day and milliseconds. An absent column is -1.</summary>
internal sealed record TimeColumn(int Index, NumericTime? Numeric = null, int Clock = -1, int Milliseconds = -1, bool IsUtc = false);

/// <summary>Where a row keeps a value. In a long file the row names the substation, and <paramref name="Name"/> is empty.</summary>
internal sealed record ValueColumn(int Index, string Name, PowerUnit? Unit, int Quality = -1);

/// <summary>A time and the values that it stamps.</summary>
internal sealed record Block(TimeColumn Time, ValueColumn[] Values);

internal sealed record Layout(string[] Header, int FirstLine, int Width, Block[] Blocks)
{
    public const char KeySeparator = '\u001F';

    /// <summary>The columns that together name a row's tag; none unless the file is long.</summary>
    public int[] TagColumns { get; init; } = [];

    public int UnitColumn { get; init; } = -1;

    public bool IsLong => TagColumns.Length > 0;

    public string Description => IsLong ? "long" : Blocks.Length > 1 ? "a time column for each tag" : "wide";

    public ReadOnlySpan<char> TagKey(Table row) => TagColumns is [var only] ? row[only] : Join(row);

    private string Join(Table row) => string.Join(KeySeparator, TagColumns.Select(column => row[column].ToString()));
}
