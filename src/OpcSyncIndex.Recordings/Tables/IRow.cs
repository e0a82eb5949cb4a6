namespace OpcSyncIndex.Recordings.Tables;

internal interface IRow
{
    ReadOnlySpan<char> this[int column] { get; }
}
