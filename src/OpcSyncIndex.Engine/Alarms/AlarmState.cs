using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>Whether an operator has put an alarm aside. The numbers are stored.</summary>
public enum Shelving : byte
{
    Unshelved = 0,
    TimedShelved = 1,
    OneShotShelved = 2,
}

/// <summary>How far the input of an alarm can be trusted. The numbers are stored.</summary>
public enum AlarmQuality : uint
{
    Good = 0,
    Uncertain = 0x4095_0000,

    /// <summary>The input is lost, and the alarm shows only what was last known.</summary>
    Lost = 0x8031_0000,
}

/// <summary>The value of a field that one kind of alarm adds to its events: a text, or else a number.</summary>
public readonly record struct AlarmDetail(double Number, string? Text)
{
    public static implicit operator AlarmDetail(double number) => new(number, null);

    public static implicit operator AlarmDetail(string text) => new(0, text);
}

/// <summary>What the process says about an alarm.</summary>
/// <param name="Since">When the present or the last activity began.</param>
/// <param name="Renewals">Counts the times that something came while it was active that must be acknowledged.</param>
/// <param name="Additions">Counts the times that it came to cover more, whether or not that must be.</param>
internal sealed record AlarmReport(
    DateTime Time,
    bool IsActive,
    DateTime Since,
    ushort Severity,
    string Message,
    AlarmQuality Quality,
    IReadOnlyDictionary<string, AlarmDetail> Details,
    int Renewals = 0,
    int Additions = 0);

/// <summary>All that an alarm must keep across a restart, or share with a partner.</summary>
public sealed record AlarmState
{
    /// <summary>The detail that names the alarms by which this one is suppressed.</summary>
    internal const string SuppressedBy = nameof(SuppressedBy);

    /// <summary>The detail that tells the kind of an episode, and its value for a test.</summary>
    internal const string Kind = nameof(Kind), TestKind = "test";

    /// <summary>Empty for an alarm that has never been shown.</summary>
    public byte[] EventId { get; init; } = [];

    /// <summary>The time of the last event.</summary>
    public DateTime Time { get; init; }

    public bool Enabled { get; init; } = true;

    public DateTime EnabledChanged { get; init; }

    public bool Active { get; init; }

    /// <summary>When the present or the last activation began.</summary>
    public DateTime Activation { get; init; }

    /// <summary>When the slower of a pair saw it begin. Either's EventId names a time between the two.</summary>
    public DateTime LatestActivation { get; init; }

    public DateTime Cleared { get; init; }

    /// <summary>Whether this instance's own input says active. <see cref="Active"/> may follow a partner.</summary>
    public bool Detected { get; init; }

    public DateTime DetectedUntil { get; init; }

    public bool Acked { get; init; } = true;

    public DateTime AckedChanged { get; init; }

    /// <summary>The time of the last acknowledgement that something new has made void.</summary>
    public DateTime VoidAck { get; init; }

    public Shelving Shelving { get; init; }

    public DateTime ShelvingChanged { get; init; }

    public DateTime ShelvedUntil { get; init; }

    public DateTime SuppressedChanged { get; init; }

    public string Comment { get; init; } = "";

    public string ClientUserId { get; init; } = "";

    public DateTime Commented { get; init; }

    public ushort Severity { get; init; } = 1;

    public ushort LastSeverity { get; init; }

    public string Message { get; init; } = "";

    public AlarmQuality Quality { get; init; }

    public IReadOnlyDictionary<string, AlarmDetail> Details { get; init; } = new Dictionary<string, AlarmDetail>();

    /// <summary>Whether it belongs on an operator's list.</summary>
    public bool Retain => Enabled && (Active || !Acked);

    /// <summary>Whether another alarm has told all that this one has to tell.</summary>
    public bool Suppressed => Details.GetValueOrDefault(SuppressedBy).Text is [_, ..];

    /// <summary>Whether an operator made the present or the last activation, to try the way to the HMI.</summary>
    internal bool IsTest => Details.GetValueOrDefault(Kind).Text == TestKind;

    internal bool IsBlind => Quality == AlarmQuality.Lost;

    internal DateTime LastAction => Times.Max(EnabledChanged, Times.Max(ShelvingChanged, Commented));

    /// <summary>How long it stays shelved.</summary>
    public TimeSpan ShelvingLeft(DateTime now, TimeSpan longest) => Shelving == Shelving.Unshelved
        ? TimeSpan.Zero
        : Times.Min(Times.Max(ShelvedUntil - now, TimeSpan.Zero), longest);
}
