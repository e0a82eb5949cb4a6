namespace OpcSyncIndex.Recordings;

/// <summary>A recording that cannot be read, or not in one way only. The message names the place and the remedy.</summary>
public sealed class RecordingException(string message) : Exception(message);
