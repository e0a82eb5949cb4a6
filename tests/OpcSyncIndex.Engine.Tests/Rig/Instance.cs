using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>One installation of the service in a <see cref="World"/>, across its runs.</summary>
internal sealed class Instance
{
    private readonly World _world;
    private readonly Dictionary<string, Link> _links = [];
    private Run? _run;

    public Instance(World world, string name)
    {
        _world = world;
        Disk = new Disk(name);
        Clients = new RecordingServer(NewClock());
    }

    public Disk Disk { get; }

    public RecordingServer Clients { get; }

    public Recorder North => Clients["North"];

    public LogBook Log { get; } = new();

    public SyncEngine Engine => _run!.Engine;

    public bool IsRunning => _run is not null;

    /// <summary>How far its host's clock is ahead of the true time.</summary>
    public TimeSpan Clock { get; set; }

    /// <summary>The process is frozen, as for a snapshot of its virtual machine.</summary>
    public bool IsPaused { get; set; }

    /// <summary>Whether its timers come before its network in each step.</summary>
    public bool TimersFirst { get; set; }

    public AlarmState Telemetry => North.Alarms["TelemetryAlarm"].State;

    public AlarmState Episode => North.Alarms["EpisodeAlarm"].State;

    public Link LinkTo(string source = "ems") =>
        _links.TryGetValue(source, out var link) ? link : _links[source] = new();

    public void Start()
    {
        var clock = NewClock();
        var archive = new MemoryArchive(_world.Store, Disk, [.. _world.Instances.Select(instance => instance.Disk)]);
        var connections = new List<(FakeSource, FakeConnection)>();
        var engine = new SyncEngine(_world.Settings, Connect, Clients, archive, clock, Log);
        _run = new Run(engine, archive, clock, new Pump(), connections);
        Disk.User = archive;
        Finish(Begin(engine.StartAsync));

        ISourceConnection Connect(SourceSettings settings, ISourceListener listener)
        {
            var source = _world.Sources[settings.Name];
            var connection = new FakeConnection(source, LinkTo(settings.Name), listener, clock);
            source.Connections.Add(connection);
            connections.Add((source, connection));
            return connection;
        }
    }

    /// <summary>Stops it in good order.</summary>
    public void Stop()
    {
        Finish(Begin(() => Engine.DisposeAsync().AsTask()));
        _run!.Archive.Dispose();
        Kill();
    }

    public void Kill()
    {
        foreach (var (source, connection) in _run!.Connections)
            source.Connections.Remove(connection);
        _run.Archive.IsKilled = true;
        _run = null;
        Disk.User = null;
        IsPaused = false;
    }

    /// <summary>Begins to apply the world's settings.</summary>
    public Task Reload() => Begin(() => Engine.ApplyAsync(_world.Settings));

    /// <summary>Does what an operator asks of one of North's alarms.</summary>
    public ActionOutcome Operate(string alarm, Func<Alarm, Task<ActionOutcome>> action)
    {
        var acting = Begin(() => action(North.Alarms[alarm]));
        Finish(acting);
        return acting.Result;
    }

    public ActionOutcome TakeOut(string substation, uint minutes) =>
        Operate("EpisodeAlarm", _ => North.Controls.SetOutOfServiceAsync(substation, minutes, "ada"));

    public ActionOutcome TestAlarm() => Operate("EpisodeAlarm", _ => North.Controls.TestAlarmAsync("ada"));

    /// <summary>Its sources give up on their subscriptions.</summary>
    public void ExpireSessions()
    {
        foreach (var (_, connection) in _run!.Connections)
            connection.Expire();
    }

    public void Advance()
    {
        if (_run is not { } run || IsPaused)
            return;
        if (TimersFirst)
            run.Pump.Run(run.Clock.FireTimers);
        run.Pump.Run(() =>
        {
            foreach (var (source, connection) in run.Connections)
            {
                if (source.Connections.Contains(connection))
                    connection.Receive(_world.Now);
            }

            run.Clock.FireTimers();
        });
        run.Pump.Run(run.Archive.Round);
    }

    private HostClock NewClock() => new(() => _world.Now, () => Clock);

    private T Begin<T>(Func<T> work)
        where T : Task
    {
        T? task = null;
        _run!.Pump.Run(() => task = work());
        return task!;
    }

    private void Finish(Task task)
    {
        _world.RunUntil(() => task.IsCompleted, seconds: 5);
        task.GetAwaiter().GetResult();
    }

    private sealed record Run(
        SyncEngine Engine,
        MemoryArchive Archive,
        HostClock Clock,
        Pump Pump,
        List<(FakeSource Source, FakeConnection Connection)> Connections);
}
