using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>What one instance's disk keeps across its runs.</summary>
internal sealed class Disk(string instance)
{
    public string Instance => instance;

    public Dictionary<(StateKind Kind, string Key), byte[]> States { get; } = [];

    /// <summary>It can be neither read nor written.</summary>
    public bool IsFailing { get; set; }

    /// <summary>Reads wait for this.</summary>
    public Task Hang { get; set; } = Task.CompletedTask;

    /// <summary>The archive that has it open; null while the instance is stopped.</summary>
    public MemoryArchive? User { get; set; }

    public byte[] Presence { get; set; } = [];
}

/// <summary>
/// The archive of one run of one instance. Like the real one it holds writes in memory until a commit.
/// </summary>
/// <param name="pair">The disks of all instances that share the store.</param>
internal sealed class MemoryArchive(MemoryStore store, Disk disk, IReadOnlyList<Disk> pair)
    : IArchive, IArchiveReads, IScanWriter
{
    private readonly Dictionary<(StateKind Kind, string Key), byte[]> _unwritten = [];
    private readonly Dictionary<(string Instance, string Key), byte[]> _heard = [];
    private readonly HistoryReader _reader = new(store, () => Check(disk));
    private Action<IReadOnlyList<Peer>?>? _onPeers;
    private Batch _batch = new();

    public bool IsShared => pair.Count > 1;

    public string? Failure => disk.IsFailing ? "The disk is full" : null;

    public long BufferedBytes => 0;

    public bool HasRoom => true;

    public HistoryReader Reader => _reader;

    /// <summary>After this it does nothing, as the process is gone.</summary>
    public bool IsKilled { get; set; }

    public string OwnedHere(string owner) => IsShared ? $"{owner};{disk.Instance}" : owner;

    public void SetRetention(TimeSpan age, long maxBytes)
    {
    }

    public void CountAgeFrom(Func<DateTime?> present)
    {
    }

    public ScanLog OpenLog(string owner, IReadOnlyList<string> tags, TimeSpan? period = null, DateTime? last = null)
    {
        var layout = new Layout(owner, tags);
        _batch.Layouts.Add(layout);
        return new ScanLog(layout, this, period, last);
    }

    public void Add(ScanRow[] rows) => _batch.Scans.AddRange(rows);

    public void Add(StoredEvent stored) => _batch.Events.Add(stored);

    public void Add(StoredEpisode episode) => _batch.Add(episode);

    public void Add(StoredViolation violation) => _batch.Add(violation);

    public Task<bool> SaveAsync(StoredState state)
    {
        _unwritten[(state.Kind, state.Key)] = state.Data;
        return Task.FromResult(Commit());
    }

    public Task<bool> FlushAsync() => Task.FromResult(Commit());

    public async Task<T> ReadAsync<T>(Func<IArchiveReads, T> read)
    {
        await disk.Hang;
        return read(this);
    }

    public Task JoinAsync(byte[] presence, Action<IReadOnlyList<Peer>?> onPeers)
    {
        disk.Presence = presence;
        _onPeers = onPeers;
        Round();
        return Task.CompletedTask;
    }

    public byte[]? Load(StateKind kind, string key)
    {
        if (!_unwritten.TryGetValue((kind, key), out var data))
        {
            Check(disk);
            data = disk.States.GetValueOrDefault((kind, key));
        }

        return data is [] ? null : data;
    }

    public byte[]? LoadBest(StateKind kind, string key)
    {
        Check(disk);
        var living = pair.FirstOrDefault(other => other != disk && other is { User: not null, IsFailing: false });
        return living?.States.GetValueOrDefault((kind, key)) ?? Load(kind, key);
    }

    public IReadOnlyList<string> SavedKeys(StateKind kind)
    {
        Check(disk);
        return [.. disk.States.Keys.Where(state => state.Kind == kind).Select(state => state.Key)];
    }

    /// <summary>What the real archive does four times a second.</summary>
    public void Round()
    {
        var isWell = Commit();
        _onPeers?.Invoke(
            isWell ? [.. pair.Where(other => other != disk && other.Presence is not []).Select(Hear)] : null);
    }

    public void Dispose() => Commit();

    private static void Check(Disk disk)
    {
        if (disk.IsFailing)
            throw new IOException("The disk is full");
    }

    private bool Commit()
    {
        if (disk.IsFailing || IsKilled)
            return false;
        foreach (var (key, data) in _unwritten)
            disk.States[key] = data;
        _unwritten.Clear();
        if (!_batch.IsEmpty)
        {
            store.Write(_batch);
            _batch = new Batch();
        }

        return true;
    }

    private Peer Hear(Disk other)
    {
        var changed = new List<StoredState>();
        foreach (var ((kind, key), data) in other.States)
        {
            if (kind == StateKind.Alarm && _heard.GetValueOrDefault((other.Instance, key)) != data)
            {
                _heard[(other.Instance, key)] = data;
                changed.Add(new StoredState(kind, key, data));
            }
        }

        return new Peer(other.Instance, other.Presence, other is { User: not null, IsFailing: false }, changed);
    }
}
