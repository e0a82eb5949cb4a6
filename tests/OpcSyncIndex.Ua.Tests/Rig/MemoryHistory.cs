using System.Collections.Concurrent;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests;

internal sealed class MemoryHistory : IValueHistory
{
    private readonly ConcurrentQueue<DataValue> _values = [];

    public bool IsStepped { get; set; }

    /// <summary>Runs at the start of each read, to stall or fail it.</summary>
    public Action? OnRead { get; set; }

    public static IEnumerable<T> Between<T>(IEnumerable<T> entries, Func<T, DateTime> timeOf, DateTime first, DateTime last) => first <= last
        ? entries.Where(entry => first <= timeOf(entry) && timeOf(entry) <= last)
        : Between(entries, timeOf, last, first).Reverse();

    /// <summary>In order of time.</summary>
    public void Add(DateTime time, Variant value, StatusCode status = StatusCode.Good) => _values.Enqueue(new(value, status, time));

    public IEnumerable<DataValue> Read(DateTime first, DateTime last)
    {
        OnRead?.Invoke();
        return Between(_values, value => value.SourceTimestamp, first, last);
    }
}
