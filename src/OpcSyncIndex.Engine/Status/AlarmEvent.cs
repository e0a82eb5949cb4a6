namespace OpcSyncIndex.Engine.Status;

/// <summary>A stored event of an alarm: the state that it was left in, and who last acted on it.</summary>
/// <param name="Owner">The path of the group or source that has the alarm.</param>
/// <param name="Alarm">Its name, such as EpisodeAlarm.</param>
public sealed record AlarmEvent(DateTime Time, string Owner, string Alarm, int Severity, string Message)
{
    public bool Active { get; init; }

    public bool Acknowledged { get; init; }

    public bool Shelved { get; init; }

    public bool Suppressed { get; init; }

    public bool Enabled { get; init; }

    public string User { get; init; } = "";

    public string Comment { get; init; } = "";
}
