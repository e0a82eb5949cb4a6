namespace OpcSyncIndex;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;

    /// <summary>Wrong usage, configuration or input.</summary>
    public const int Mistake = 2;
}

/// <summary>Ends a command with a message that names the place and the remedy, and no stack trace.</summary>
internal sealed class CommandException(string message, int status = ExitStatus.Mistake) : Exception(message)
{
    public int Status { get; } = status;
}
