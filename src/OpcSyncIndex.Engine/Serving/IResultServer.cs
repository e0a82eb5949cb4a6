using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Serving;

/// <summary>
/// Where clients get the results. The engine calls it under its own locks, so no member may wait for a disk or a
/// network, and it must call the engine back only while it holds no lock of its own.
/// </summary>
public interface IResultServer : IAsyncDisposable
{
    /// <summary>The address at which clients reach this instance.</summary>
    string Url { get; }

    int Sessions { get; }

    byte ServiceLevel { get; set; }

    /// <summary>The folder that holds everything, for an alarm of the service itself.</summary>
    IServedObject Root { get; }

    /// <summary>Begins to listen.</summary>
    /// <exception cref="IOException">The address is in use.</exception>
    Task StartAsync();

    IServedGroup AddGroup(string name, IGroupControls controls);

    IServedObject AddSource(string name);

    /// <summary>Tells clients that alarms have been added or removed.</summary>
    void AnnounceAlarmsChanged();

    /// <summary>Tells clients that this instance is one of a redundant set, and which the others are.</summary>
    void ShowPartners(IReadOnlyList<(string ApplicationUri, string Url)> partners);
}

/// <summary>What an operator can ask of a group, beyond what its alarms offer.</summary>
public interface IGroupControls
{
    void Recalibrate();

    /// <param name="minutes">0 puts it back in service.</param>
    Task<ActionOutcome> SetOutOfServiceAsync(string substation, uint minutes, string user);

    Task<ActionOutcome> TestAlarmAsync(string user);
}

/// <summary>A group or a source, as clients see it.</summary>
public interface IServedObject
{
    /// <summary>Serves tags that change together, and their history.</summary>
    /// <param name="folder">Where they are below the object; empty for directly in it.</param>
    /// <param name="tags">Their paths below that.</param>
    /// <param name="owner">The name under which their history is stored.</param>
    IServedTags Serve(string folder, IReadOnlyList<string> tags, string owner);

    IServedAlarm Serve(Alarm alarm);

    void Remove();
}

public interface IServedGroup : IServedObject
{
    /// <summary>Serves tags that have no history. Call it before the substations are set.</summary>
    /// <param name="ofGroup">The names of those that the group has.</param>
    /// <param name="ofSubstation">The names of those that each substation has.</param>
    IServedPoints ServePoints(IReadOnlyList<string> ofGroup, IReadOnlyList<string> ofSubstation);

    /// <summary>A substation that stays keeps its tags, and clients their subscriptions to them.</summary>
    void SetSubstations(IReadOnlyList<string> names);

    /// <summary>Likewise for the bands, which the group and each substation have a tag for.</summary>
    void SetBands(IReadOnlyList<string> names);
}

public interface IServedTags
{
    void Show(DateTime time, ReadOnlySpan<TagValue> values);
}

/// <summary>Tags whose values are worked out only if a client has asked for them.</summary>
public interface IServedPoints
{
    void Show(IPointValues values);
}

/// <summary>
/// The values at one time. They are asked for under the server's lock, and so must not change or wait.
/// </summary>
public interface IPointValues
{
    DateTime Time { get; }

    /// <param name="substation">Empty for a tag of the group.</param>
    TagValue Of(string name, string substation);
}

public interface IServedAlarm
{
    /// <summary>Shows a change that is no event.</summary>
    void Show(AlarmDefinition definition, AlarmState state);

    /// <summary>Shows a change and tells clients of it. Returns the event in the form that history keeps.</summary>
    byte[] Raise(AlarmDefinition definition, AlarmState state);

    void Remove();
}
