using System.Text.Json;

namespace OpcSyncIndex.Testing;

/// <summary>One server of tests/peer/scada.js, which lists the commands and their arguments.</summary>
public sealed class NodeScada : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly NodePeer _peer;
    private bool _isRunning;

    private NodeScada(NodePeer peer) => _peer = peer;

    public int Port { get; } = Loopback.FreePort();

    public string Url => $"opc.tcp://127.0.0.1:{Port}";

    public string CertificateFile { get; private set; } = "";

    public static string NodeOf(string tag) => $"nsu=urn:ems;s={tag}";

    /// <summary>What the ramp command gives a tag at a time.</summary>
    public static double RampAt(DateTime time, TimeSpan period, int tag) => ((time - DateTime.UnixEpoch).Ticks / period.Ticks % 1_000_000) + (tag / 8.0);

    public static async Task<NodeScada> StartAsync(NodePeer peer, object options)
    {
        var scada = new NodeScada(peer);
        await scada.RestartAsync(options);
        return scada;
    }

    /// <summary>Starts it again, with the same port and certificate.</summary>
    public async Task RestartAsync(object options)
    {
        await StopAsync();
        CertificateFile = (await CallAsync("start", options)).GetProperty("certificateFile").GetString()!;
        _isRunning = true;
    }

    public async Task StopAsync()
    {
        if (_isRunning)
            await CallAsync("stop");
        _isRunning = false;
    }

    public Task<JsonElement> CallAsync(string command, object? request = null)
    {
        var fields = JsonSerializer.SerializeToNode(request ?? new { })!.AsObject();
        fields["port"] = Port;
        if (command == "start")
            fields["folder"] = _folder.Path;
        return _peer.CallAsync(command, fields);
    }

    /// <summary>Of "sessions", "subscriptions" or "items".</summary>
    public async Task<int> CountAsync(string what) => (await CallAsync("count")).GetProperty(what).GetInt32();

    /// <summary>Puts its certificate among the trusted ones of a certificate directory.</summary>
    public void TrustIn(string directory) =>
        File.Copy(CertificateFile, Path.Combine(Directory.CreateDirectory(Path.Combine(directory, "trusted", "certs")).FullName, $"{Port}.pem"), overwrite: true);

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _folder.Dispose();
    }
}

/// <summary>A class fixture: one Node.js process for all the servers of a test class, because loading node-opcua takes seconds.</summary>
public sealed class ScadaHost : IDisposable
{
    private readonly Lazy<Task<NodePeer>> _peer = new(() => NodePeer.StartAsync("scada.js"));

    public async Task<NodeScada> StartAsync(object options) => await NodeScada.StartAsync(await _peer.Value, options);

    public void Dispose()
    {
        if (_peer is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            _peer.Value.Result.Dispose();
    }
}
