using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>What all groups and sources of one engine share.</summary>
internal sealed record EngineParts(IArchive Archive, IResultServer Server, TimeProvider Time, ILogger Logger)
{
    private const int BackfillsAtOnce = 2;

    public Heartbeat Heartbeat { get; } = new(Time);

    public SemaphoreSlim Backfills { get; } = new(BackfillsAtOnce);

    /// <summary>Has the groups' next tick come soon, for scans that no delivery will close.</summary>
    public Action AskForTick { get; init; } = () => { };

    public SaveSchedule Saves { get; } = new();

    /// <summary>The alarms of the sources and the store, by their paths.</summary>
    public ConcurrentDictionary<string, Alarm> SharedAlarms { get; } = new();

    /// <summary>Our own clock, which may be wrong. Scans are on their time lines.</summary>
    public DateTime Now => Time.GetUtcNow().UtcDateTime;
}
