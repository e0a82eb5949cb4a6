using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace OpcSyncIndex.Testing;

/// <summary>A bad network between a client and an OPC UA server, both on loopback. It passes whole chunks.</summary>
public sealed class Relay : IDisposable
{
    private const int HeaderLength = 8;

    private readonly ConcurrentDictionary<CancellationTokenSource, bool> _connections = [];
    private readonly TcpListener _listener;
    private readonly int _target;

    public Relay(int targetPort)
    {
        (_target, _listener) = (targetPort, new(IPAddress.Loopback, Port));
        _listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public int Port { get; } = Loopback.FreePort();

    public string Url => $"opc.tcp://127.0.0.1:{Port}";

    /// <summary>New connections are closed at once.</summary>
    public bool Refuses { get; set; }

    /// <summary>Connections stay open, and nothing passes until this is false again.</summary>
    public bool Stalls { get; set; }

    /// <summary>Each way.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>Gives the bytes to send the client in place of a chunk.</summary>
    public Func<byte[], byte[]>? ToClient { get; set; }

    public Func<byte[], byte[]>? ToServer { get; set; }

    /// <summary>Ends every connection. What is under way is lost.</summary>
    public void Cut()
    {
        foreach (var connection in _connections.Keys)
            connection.Cancel();
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private static async Task ReadAsync(NetworkStream from, ChannelWriter<(byte[] Chunk, long At)> queue, CancellationToken cancellation)
    {
        try
        {
            for (var header = new byte[HeaderLength]; ;)
            {
                await from.ReadExactlyAsync(header, cancellation);
                var chunk = new byte[BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(4))];
                header.CopyTo(chunk, 0);
                await from.ReadExactlyAsync(chunk.AsMemory(HeaderLength), cancellation);
                queue.TryWrite((chunk, Stopwatch.GetTimestamp()));
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ObjectDisposedException)
        {
            queue.Complete();
        }
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = ServeAsync(await _listener.AcceptTcpClientAsync());
    }

    private async Task ServeAsync(TcpClient client)
    {
        var cut = new CancellationTokenSource();
        _connections[cut] = true;
        try
        {
            using var accepted = client;
            using var server = new TcpClient { NoDelay = client.NoDelay = true };
            if (Refuses)
                return;
            await server.ConnectAsync(IPAddress.Loopback, _target, cut.Token);
            await Task.WhenAny(PassAsync(client.GetStream(), server.GetStream(), () => ToServer, cut.Token), PassAsync(server.GetStream(), client.GetStream(), () => ToClient, cut.Token));
        }
        finally
        {
            _connections.TryRemove(cut, out _);
            await cut.CancelAsync();
        }
    }

    private async Task PassAsync(NetworkStream from, NetworkStream to, Func<Func<byte[], byte[]>?> change, CancellationToken cancellation)
    {
        var queue = Channel.CreateUnbounded<(byte[] Chunk, long At)>();
        _ = ReadAsync(from, queue.Writer, cancellation);
        await foreach (var (chunk, at) in queue.Reader.ReadAllAsync(cancellation))
        {
            while (Stalls || Stopwatch.GetElapsedTime(at) < Delay)
                await Task.Delay(5, cancellation);
            await to.WriteAsync(change()?.Invoke(chunk) ?? chunk, cancellation);
        }
    }
}
