using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Redundancy;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>
/// The service without its protocol: it starts, changes and stops the sources and groups, and keeps their loops going.
/// It disposes of the server, and leaves the archive to whoever opened it.
/// </summary>
public sealed class SyncEngine : IAsyncDisposable
{
    /// <summary>Most scans close at a delivery. One whose wait ends between two ticks gets a further tick.</summary>
    private static readonly TimeSpan ScanTick = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan ShortestScanTick = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan StateTick = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(20);

    /// <summary>Time for clients to see that we are stopping, and to move to the partner while data flows.</summary>
    private static readonly TimeSpan HandOver = TimeSpan.FromMilliseconds(500);

    private readonly SemaphoreSlim _configuring = new(1);
    private readonly EngineParts _parts;
    private readonly Roster _roster;
    private readonly RedundantSet _redundancy;
    private readonly StatusBoard _board;
    private readonly StateKeeper _keeper;
    private volatile BackgroundLoop[] _loops = [];
    private BackgroundLoop? _statusLoop;
    private volatile BackgroundLoop? _scanLoop;

    public SyncEngine(
        ServiceSettings settings,
        SourceConnector connect,
        IResultServer server,
        IArchive archive,
        TimeProvider time,
        ILogger logger)
    {
        Settings = settings;
        _parts = new EngineParts(archive, server, time, logger)
        {
            AskForTick = () => _scanLoop?.RunAfter(ShortestScanTick),
        };
        _roster = new Roster(connect, _parts);
        _redundancy = new RedundantSet(_roster, _parts);
        _board = new StatusBoard(_roster, _parts);
        _keeper = new StateKeeper(_roster, _parts);
    }

    public ServiceSettings Settings { get; private set; }

    public IArchive Archive => _parts.Archive;

    public string Url => _parts.Server.Url;

    public byte ServiceLevel => _parts.Server.ServiceLevel;

    /// <summary>In the configuration's order.</summary>
    public IReadOnlyList<SourceStatus> Sources => [.. _roster.Sources.Select(source => source.Status)];

    /// <summary>Why it is not working; null while it is. A lost source is no reason: Bad scans still go out.</summary>
    public string? Problem => ServiceLevel == Status.ServiceLevel.Maintenance
        ? "The service is stopping"
        : _loops.Select(loop => loop.Problem).FirstOrDefault(problem => problem is not null);

    /// <exception cref="IOException">The server's address is in use.</exception>
    public async Task StartAsync()
    {
        _parts.Server.ServiceLevel = Status.ServiceLevel.NoData;
        Archive.CountAgeFrom(_board.Present);

        // This shows whether the database answers, so that nothing after it waits for one that does not.
        if (Archive.IsShared)
            await _redundancy.JoinAsync();
        Arrange(Settings, await _roster.PrepareAsync(Settings));
        await _keeper.TakeUpFaultAlarmsAsync();
        await _parts.Server.StartAsync();

        _statusLoop = Repeat("Updating the status", StatusBoard.Period, _board.Update);
        _scanLoop = Repeat("Closing scans", ScanTick, TickGroups);
        _loops = [_statusLoop, _scanLoop];
        await _roster.ConnectAsync(Settings);
        await _keeper.EraseOrphansAsync();

        // This one may wait long for a store, and is not stuck for that.
        _loops = [.. _loops, new("Taking up saved state", StateTick, KeepStateAsync, _parts.Time, _parts.Logger)];

        BackgroundLoop Repeat(string job, TimeSpan period, Action round) =>
            new(job, period, round, _parts.Time, _parts.Logger) { StuckAfter = StuckAfter };
    }

    /// <summary>Changes sources, groups and retention. What is unchanged runs on undisturbed.</summary>
    public async Task ApplyAsync(ServiceSettings next)
    {
        await _configuring.WaitAsync();
        try
        {
            if (Arrange(next, await _roster.PrepareAsync(next)))
                _parts.Server.AnnounceAlarmsChanged();
            Settings = next;
            await _roster.ConnectAsync(next);
        }
        finally
        {
            _configuring.Release();
        }
    }

    public ServiceStatus ReadStatus() => new(
        ServiceLevel,
        _parts.Server.Sessions,
        _redundancy.Partners,
        [.. _roster.Groups.Select(group => group.ReadStatus())],
        ReadFaultAlarms());

    /// <summary>Those of the sources and the store that are active, unacknowledged, shelved or disabled.</summary>
    public IReadOnlyList<AlarmStatus> ReadFaultAlarms() =>
        [.. _roster.FaultAlarms.Select(alarm => alarm.Status).OfType<AlarmStatus>()];

    /// <summary>Null if there is no such group.</summary>
    public GroupReading? ReadGroup(string name) => _roster.FindGroup(name)?.ReadResults();

    /// <summary>A group's input tags in its own order; none if there is no such group.</summary>
    public IReadOnlyList<TagStatus> TagsOf(string group) => _board.TagsOf(group);

    public async ValueTask DisposeAsync()
    {
        if (_statusLoop is not null)
            await _statusLoop.DisposeAsync();
        _parts.Server.ServiceLevel = Status.ServiceLevel.Maintenance;
        var isCarriedOn = _redundancy.Partners.Any(partner => partner.Alive);
        if (isCarriedOn)
            await Task.Delay(HandOver, _parts.Time);

        await _roster.StopAsync();
        foreach (var loop in _loops)
            await loop.DisposeAsync();
        await _parts.Server.DisposeAsync();
        _roster.Close(isCarriedOn);
    }

    /// <summary>Returns whether alarms came or went.</summary>
    private bool Arrange(ServiceSettings settings, Roster.Arrivals arrivals)
    {
        var retention = TimeSpan.FromDays(settings.History.RetentionDays);
        Archive.SetRetention(retention, (long)settings.History.MaxSizeMb << 20);
        _parts.Saves.FitTo(settings);
        var haveAlarmsChanged = _roster.ApplyGroups(settings, arrivals);
        haveAlarmsChanged |= _roster.ApplySourceOutputs(settings, arrivals);
        _redundancy.MergeAll();
        return haveAlarmsChanged;
    }

    private void TickGroups()
    {
        _parts.Heartbeat.Pulse();
        var groups = _roster.Groups;
        var soonest = ScanTick;
        for (var index = 0; index < groups.Count; index++)
            soonest = Times.Min(soonest, groups[index].Tick());
        if (soonest < ScanTick)
            _scanLoop?.RunAfter(Times.Max(soonest, ShortestScanTick));
    }

    private async ValueTask KeepStateAsync()
    {
        await _keeper.TakeUpFaultAlarmsAsync();
        await _keeper.TakeUpAsync();
        await _configuring.WaitAsync();
        try
        {
            await _keeper.EraseOrphansAsync();
        }
        finally
        {
            _configuring.Release();
        }
    }
}
