using System.Text.Json;

namespace OpcSyncIndex.Tests.Service;

/// <summary>A value as node-opcua saw it. Times are milliseconds since 1970.</summary>
internal sealed record Seen(long Time, string Status, JsonElement Value, long Received)
{
    public bool IsGood => Status == "Good";

    public double Number => Value.GetDouble();

    public bool IsTrue => Value.ValueKind == JsonValueKind.True;

    public override string ToString() => $"{Time} {Status} {Value}";
}

internal sealed record SeenEvent(
    string EventId,
    string EventType,
    long Time,
    string Message,
    int Severity,
    bool? Retain,
    string? Quality,
    string? Comment,
    string? ConditionName,
    bool? ActiveStateId,
    long? ActiveStateTransitionTime,
    bool? AckedStateId,
    bool? SuppressedOrShelved,
    string? LimitStateCurrentState,
    double? SynchronizationIndex,
    string? LeadingSubstations,
    string? Faults,
    string? Regions);

internal sealed record SeenNode(string Id, string Path, string NodeClass, string Name, string Description, int DataType, int ValueType, bool Historizing, string[] Statuses, string[] Children, bool Writable);

/// <summary>One connection of tests/peer/hmi.js.</summary>
internal sealed class Hmi(NodePeer peer, string folder) : IAsyncDisposable
{
    private readonly Guid _screen = Guid.NewGuid();

    public async Task<T> AskAsync<T>(string command, object? request = null)
    {
        var fields = JsonSerializer.SerializeToNode(request ?? new { })!.AsObject();
        (fields["screen"], fields["folder"]) = (_screen, folder);
        return (await peer.CallAsync(command, fields)).Deserialize<T>(JsonSerializerOptions.Web)!;
    }

    public Task WatchAsync(params string[] nodes) => AskAsync<object>("watch", new { nodes });

    /// <summary>Subscribes to the Server object, and refreshes.</summary>
    public Task WatchEventsAsync() => AskAsync<object>("watchEvents");

    public Task<Seen[]> SeenAsync(string node) => AskAsync<Seen[]>("seen", new { node });

    public async Task<SeenEvent[]> EventsAsync(string condition) => [.. (await AskAsync<SeenEvent[]>("seen")).Where(seen => seen.ConditionName == condition)];

    /// <summary>Waits until the condition's latest event is as wanted.</summary>
    public async Task<SeenEvent> UntilAsync(string condition, Func<SeenEvent, bool> wanted)
    {
        SeenEvent? latest = null;
        await Wait.Until(async () => (latest = (await EventsAsync(condition)).LastOrDefault()) is not null && wanted(latest), $"an event of {condition}");
        return latest!;
    }

    public Task UntilValueAsync(string node, Func<Seen, bool> wanted) => Wait.Until(async () => wanted(await ReadAsync(node)), $"a value of {node}");

    public Task<Seen> ReadAsync(string node) => AskAsync<Seen>("read", new { node });

    public Task<string> WriteAsync(string node, bool value) => AskAsync<string>("write", new { node, value });

    public Task<string> WriteAsync(string node, double value, string dataType = "UInt32") => AskAsync<string>("write", new { node, value, dataType });

    public Task<string> CallAsync(string node, string method, string? eventId = null, string? comment = null, double? milliseconds = null) =>
        AskAsync<string>("call", new { node, method, eventId, comment, milliseconds });

    public Task<Seen[]> HistoryAsync(string node) => AskAsync<Seen[]>("history", new { node });

    public async Task<SeenEvent[]> StoredEventsAsync(string condition) => [.. (await AskAsync<SeenEvent[]>("history")).Where(seen => seen.ConditionName == condition)];

    public async ValueTask DisposeAsync() => await AskAsync<object>("close");
}

/// <summary>A class fixture: one Node.js process for all the clients of a test class.</summary>
public sealed class HmiHost : IDisposable
{
    private readonly Lazy<Task<NodePeer>> _peer = new(() => NodePeer.StartAsync("hmi.js"));
    private readonly TempFolder _folder = new();

    public void Dispose()
    {
        if (_peer is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            _peer.Value.Result.Dispose();
        _folder.Dispose();
    }

    internal async Task<Hmi> OpenAsync() => new(await _peer.Value, _folder.Path);

    internal async Task<Hmi> ConnectAsync(string url)
    {
        var hmi = await OpenAsync();
        await hmi.AskAsync<object>("connect", new { url });
        return hmi;
    }
}
