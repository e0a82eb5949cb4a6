namespace OpcSyncIndex.Recordings;

/// <summary>
/// A recording that cannot be read, or not in one way only. The message names the place and the remedy.
/// </summary>
public sealed class RecordingException(string message) : Exception(message)
{
    /// <summary>The roles that had been given to columns by then.</summary>
    public IReadOnlyList<ColumnUse> Columns { get; internal set; } = [];
}
