namespace OpcSyncIndex.Recordings;

/// <summary>A tag names a row's substation, and a key tells that substation's quantities apart.</summary>
public enum ColumnRole { Time, Zone, Tag, Key, Load, Quality, Unit, Other }

/// <summary>What one column of a file was taken for.</summary>
/// <param name="Number">Its place in the file, from 1.</param>
/// <param name="Detail">How it is read, such as a load's unit and where that came from, or why it is left out.</param>
/// <param name="Examples">A few of its first cells.</param>
public sealed record ColumnUse(
    string File, int Number, string Header, ColumnRole Role, string Detail, IReadOnlyList<string> Examples);
