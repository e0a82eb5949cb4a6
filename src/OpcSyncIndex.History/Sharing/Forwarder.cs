using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>
/// Moves the local spool on to PostgreSQL and trades states with the other instances there.
/// All writes take this way, so the path that catches up after an outage is the one that runs every day.
/// </summary>
internal sealed class Forwarder : IDisposable
{
    private const int BatchesPerWrite = 16;
    private static readonly TimeSpan _period = TimeSpan.FromMilliseconds(250);

    private readonly SqliteStore _local;
    private readonly Intake _intake;
    private readonly Pruner _pruner;
    private readonly RecentWrites _recent;
    private readonly TimeProvider _time;
    private readonly ConcurrentDictionary<(StateKind Kind, string Key), StoredState> _unsent = [];
    private readonly Worker _history, _states;
    private volatile Membership? _membership;
    private long _spooled;

    public Forwarder(
        SqliteStore local,
        PostgresStore database,
        Intake intake,
        Pruner pruner,
        RecentWrites recent,
        string instance,
        TimeProvider time,
        ILogger logger)
    {
        _local = local;
        _intake = intake;
        _pruner = pruner;
        _recent = recent;
        _time = time;
        States = new SharedStates(database, instance);
        _history = new("Sending history to PostgreSQL", _period, DrainAndPrune, time, logger);

        // On its own thread, so that an acknowledgement does not queue behind a backlog of scans.
        _states = new("Sharing state through PostgreSQL", _period, Trade, time, logger);
    }

    public SharedStates States { get; }

    public string? Failure => _history.Failure ?? _states.Failure;

    /// <param name="spooled">The number of the last of the <see cref="RecentWrites"/> that is in the spool.</param>
    public void Send(IReadOnlyCollection<StoredState> states, long spooled)
    {
        Volatile.Write(ref _spooled, spooled);
        _history.RunWithin(TimeSpan.Zero);
        foreach (var state in states)
            _unsent[(state.Kind, state.Key)] = state;
        if (states.Count > 0)
            _states.RunNow();
    }

    public Task<bool> FlushAsync() => _history.RunNow();

    public Task<bool> JoinAsync(byte[] presence, Action<IReadOnlyList<Peer>?> onPeers)
    {
        _membership = new(new(StateKind.Presence, "", presence), onPeers);
        return _states.RunNow();
    }

    public void Dispose()
    {
        _states.Dispose();
        _history.Dispose();
    }

    /// <summary>Retention runs even while writes fail, since it may be what makes room for them.</summary>
    private TimeSpan DrainAndPrune()
    {
        var spooled = Volatile.Read(ref _spooled);
        try
        {
            if (!Drain())
                return TimeSpan.Zero;
            _recent.Release(spooled);
        }
        finally
        {
            _pruner.Work();
        }

        return _pruner.Pause;
    }

    /// <summary>Tells whether it came to the end of the spool.</summary>
    private bool Drain()
    {
        // For a few periods at most, so that a stop or a reader does not wait for a whole backlog.
        var started = _time.GetTimestamp();
        while (_local.ReadSpool(BatchesPerWrite) is [.., var last] spooled)
        {
            var damaged = new List<byte[]>();
            _intake.Write(Unpack(spooled, damaged), () => Unpack(_local.ReadNewestSpooled(BatchesPerWrite), []));
            foreach (var bytes in damaged)
                _intake.SetAside(bytes, "An entry of the spool is damaged.");
            _local.Unspool(last.Id);
            if (spooled.Count < BatchesPerWrite)
                break;
            if (_time.GetElapsedTime(started) > 4 * _period)
                return false;
        }

        return true;
    }

    private static Batch Unpack(IEnumerable<(long Id, byte[] Batch)> spooled, List<byte[]> damaged)
    {
        var all = new Batch();
        foreach (var (_, bytes) in spooled)
        {
            if (Batch.FromBytes(bytes) is { } batch)
                all.Add(batch);
            else
                damaged.Add(bytes);
        }

        return all;
    }

    private TimeSpan Trade()
    {
        if (_membership is not { } membership)
            return _period;
        try
        {
            var unsent = _unsent.ToArray();
            States.Write(unsent.Select(entry => entry.Value).Append(membership.Presence));
            foreach (var entry in unsent)
                _unsent.TryRemove(entry);
            membership.OnPeers(States.Poll());
            return _period;
        }
        catch (IOException)
        {
            membership.OnPeers(null);
            throw;
        }
    }

    private sealed record Membership(StoredState Presence, Action<IReadOnlyList<Peer>?> OnPeers);
}
