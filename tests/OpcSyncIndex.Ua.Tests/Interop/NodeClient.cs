using System.Text.Json;

namespace OpcSyncIndex.Ua.Tests.Interop;

/// <summary>One Node.js process for all tests of the collection, because loading node-opcua takes seconds.</summary>
public sealed class NodeClients : IDisposable
{
    private readonly Lazy<Task<NodePeer>> _peer = new(() => NodePeer.StartAsync("operator.js"));
    private readonly TempFolder _folder = new();

    public void Dispose()
    {
        if (_peer is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            _peer.Value.Result.Dispose();
        _folder.Dispose();
    }

    internal async Task<NodeClient> ConnectAsync(int port, object? options = null)
    {
        var (peer, fields) = (await _peer.Value, NodeClient.Fields(options));
        (fields["port"], fields["folder"]) = (port, _folder.Path);
        return new(peer, (await peer.CallAsync("connect", fields)).GetInt32());
    }
}

[CollectionDefinition(nameof(NodeClients))]
public sealed class NodeClientsCollection : ICollectionFixture<NodeClients>;

/// <summary>A session of tests/peer/operator.js, which lists the commands and their arguments.</summary>
internal sealed class NodeClient(NodePeer peer, int id) : IAsyncDisposable
{
    public static Dictionary<string, object?> Fields(object? request) =>
        request?.GetType().GetProperties().Where(field => field.GetValue(request) is not null).ToDictionary(field => field.Name, field => field.GetValue(request)) ?? [];

    public Task<JsonElement> CallAsync(string command, object? request = null)
    {
        var fields = Fields(request);
        fields["client"] = id;
        return peer.CallAsync(command, fields);
    }

    public async Task<string> TextAsync(string command, object? request = null) => (await CallAsync(command, request)).ToString();

    /// <summary>Waits for the next notifications.</summary>
    public async Task<JsonElement> TakeAsync(int count)
    {
        JsonElement taken = default;
        await Wait.Until(async () => (taken = await CallAsync("take", new { count })).ValueKind == JsonValueKind.Array);
        return taken;
    }

    public async ValueTask DisposeAsync() => await CallAsync("close");
}
