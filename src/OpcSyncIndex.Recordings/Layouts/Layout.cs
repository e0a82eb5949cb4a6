using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Where a row keeps a value, and the columns that give its quality.</summary>
/// <param name="Unit">The column of its unit in a wide file, or -1.</param>
internal sealed record ValueColumn(int Index, int[] Qualities, int Unit = -1);

/// <summary>A time and the values that it stamps.</summary>
internal sealed record Block(TimeColumn Time, ValueColumn[] Values);

/// <summary>How a table's rows hold samples.</summary>
internal sealed record Layout(Preview Preview, Block[] Blocks, List<Series> Series)
{
    /// <summary>The columns that together name a row's series; none unless the file is long.</summary>
    public int[] KeyColumns { get; init; } = [];

    /// <summary>What the user should know about columns that are not used, a sentence each.</summary>
    public List<string> Doubts { get; init; } = [];

    public List<Column> Columns => Preview.Columns;

    public bool IsLong => KeyColumns.Length > 0;

    public string Description => this switch
    {
        { IsLong: true } => $"long (values in {Columns[Blocks[0].Values[0].Index].Quoted})",
        { Blocks.Length: > 1 } => "a time column for each tag",
        _ => "wide",
    };
}
