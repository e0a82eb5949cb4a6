namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// A variable or a variable type (Part 3, 5.6). Its value is either set, and pushed to its monitored items, or
/// computed, and sampled.
/// </summary>
public sealed class Variable : Node
{
    private DataValue _value;
    private DataItem[] _watchers = [];

    internal Variable(AddressSpace space, NodeId id, NodeClass nodeClass, QualifiedName browseName)
        : base(space, id, nodeClass, browseName)
    {
    }

    public DataValue Value
    {
        get
        {
            lock (Space.Gate)
                return Source?.Invoke() ?? _value;
        }

        set
        {
            lock (Space.Gate)
            {
                _value = value;
                foreach (var watcher in _watchers)
                    watcher.Offer(value);
            }
        }
    }

    /// <summary>Computes the value on each read, under the address space's lock.</summary>
    public Func<DataValue>? Source { get; set; }

    /// <summary>Makes the variable writable by an Operator. The value has the variable's type.</summary>
    public Func<Caller, Variant, ValueTask<StatusCode>>? Writer { get; set; }

    /// <summary>Makes the variable historized. Set it before anything asks for the variable's members.</summary>
    public IValueHistory? History { get; set; }

    /// <summary>
    /// Whether its node set says that it can be written. It takes a <see cref="Writer"/> to make it so.
    /// </summary>
    public bool IsMeantToBeWritten { get; internal set; }

    public NodeId DataType { get; internal set; } = DataTypeIds.BaseDataType;

    internal int ValueRank { get; set; } = -1;

    internal uint[]? ArrayDimensions { get; set; }

    internal AccessLevelType AccessLevel =>
        AccessLevelType.CurrentRead
        | (Writer is null ? 0 : AccessLevelType.CurrentWrite)
        | (History is null ? 0 : AccessLevelType.HistoryRead);

    internal int WatcherCount => _watchers.Length;

    /// <summary>Sets a Good value as of now.</summary>
    public void Set(Variant value) => Value = Space.Stamp(value);

    internal void Watch(DataItem item)
    {
        Space.AssertLocked();
        _watchers = [.. _watchers, item];
    }

    internal void Unwatch(DataItem item)
    {
        Space.AssertLocked();
        _watchers = Array.FindAll(_watchers, watcher => watcher != item);
    }

    internal void Orphan()
    {
        foreach (var watcher in _watchers)
            watcher.Orphan();
    }
}
