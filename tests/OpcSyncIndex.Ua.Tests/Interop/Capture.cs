using System.Collections.Concurrent;
using System.Diagnostics;

namespace OpcSyncIndex.Ua.Tests.Interop;

/// <summary>Records what passes a relay, and asks tshark what it makes of it.</summary>
internal sealed class Capture
{
    private readonly ConcurrentQueue<string> _chunks = [];

    public Relay RelayTo(int port) => new(port) { ToServer = Record('I'), ToClient = Record('O') };

    /// <summary>A line for each packet, with any complaint.</summary>
    public async Task<string> DissectAsync()
    {
        using var folder = new TempFolder();
        var capture = folder["session.pcap"];
        await RunAsync("text2pcap", "-D", "-T", "50000,4840", folder.Write("session.txt", string.Concat(_chunks)), capture);
        return await RunAsync("tshark", "-r", capture, "-T", "fields", "-e", "_ws.col.Info", "-e", "_ws.malformed", "-e", "_ws.expert.message");
    }

    private static async Task<string> RunAsync(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(Programs.Require(program), arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, output[1]);
        return output[0];
    }

    private Func<byte[], byte[]> Record(char direction) => chunk =>
    {
        _chunks.Enqueue($"{direction}\n000000 {BitConverter.ToString(chunk).Replace('-', ' ')}\n");
        return chunk;
    };
}
