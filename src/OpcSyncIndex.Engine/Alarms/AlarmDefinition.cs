namespace OpcSyncIndex.Engine.Alarms;

/// <summary>What an alarm is, as against the state that it is in.</summary>
/// <param name="Owner">The path of the group or source that has it.</param>
/// <param name="Input">The name of the owner's tag that it watches; empty if it watches no single one.</param>
public sealed record AlarmDefinition(string Owner, string Name, string Input)
{
    public string Path => Serving.Paths.Join(Owner, Name);

    /// <summary>Whether it tells of the grid, so that what one of a pair sees is true for both.</summary>
    public bool IsOfProcess { get; init; }

    /// <summary>Where the owner has its plain tags, for clients that know no alarms; null for nowhere.</summary>
    public string? PlainTags { get; init; }

    public TimeSpan MaxTimeShelved { get; init; }

    public (double Limit, double Deadband)? HighLimit { get; init; }
}

/// <summary>What came of an operator's action.</summary>
public enum ActionOutcome
{
    /// <summary>It has taken effect, and survives a crash.</summary>
    Saved,

    /// <summary>It has taken effect, but could not be saved yet.</summary>
    Unsaved,

    AlarmIsDisabled,
    AlreadyEnabled,
    AlreadyDisabled,
    AlreadyAcknowledged,
    AlreadyShelved,
    NotShelved,
    ShelvingTimeOutOfRange,
    UnknownEvent,
    CommentTooLong,

    /// <summary>A number that was written is more than is allowed.</summary>
    OutOfRange,

    /// <summary>A test would hide a real alarm.</summary>
    AlarmIsActive,
}
