using OpcSyncIndex.Scada.Simulator;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Tests.Service;

public sealed class CommandTests
{
    [Fact]
    public async Task Simulate_replays_a_file_over_and_over_with_its_bad_cells_bad()
    {
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        var file = folder.Write("export.csv", "time;A;B\n2020-01-01T00:00:00.00Z;1,5;7\n2020-01-01T00:00:00.05Z;I/O Timeout;8\n2020-01-01T00:00:00.10Z;3,5;9\n");
        var url = new EndpointUrl("127.0.0.1", Loopback.FreePort());
        using StringWriter output = new(), log = new();
        var running = CommandLine.RunAsync(["simulate", "--replay", file, "--endpoint", $"{url}"], new(output, log, () => Stream.Null, IsInteractive: false), stop.Token);
        await Wait.Until(() => running.IsCompleted || output.ToString().Contains(ScadaSimulator.NodeOf("B"), StringComparison.Ordinal));

        IReadOnlyList<DataValue> played = [];
        await using (var session = await ClientSession.ConnectAsync(url, new() { Mode = MessageSecurityMode.None }))
            await Wait.Until(async () => (played = (await session.ReadHistoryAsync([new("A.MW", 2)], DateTime.UnixEpoch, DateTime.UtcNow, withBounds: false))[0].Values).Count >= 6);
        await stop.CancelAsync();

        Assert.Equal(0, await running);
        Assert.Equal([1.5, null, 3.5, 1.5, null, 3.5], played.Take(6).Select(value => value.Status.IsGood ? (double?)value.Value.Value : null));
        Assert.Equal(TimeSpan.FromMilliseconds(250), played[5].SourceTimestamp - played[0].SourceTimestamp);
    }

    [Theory]
    [InlineData(2, "--from takes a time", "export", "--from", "03/04/2026")]
    [InlineData(2, "--to must be later", "export", "--from", "2026-03-02", "--to", "2026-03-01")]
    [InlineData(1, "Run the service first", "export")]
    [InlineData(2, "Set History.ConnectionString", "history", "move")]
    [InlineData(2, "history.db to back up", "history", "backup", "--out", "copy.db")]
    public async Task A_mistake_is_named_with_its_remedy(int status, string message, params string[] arguments)
    {
        using var service = new Installation("opc.tcp://127.0.0.1:1", Grid.Names, ScadaSimulator.NodeOf, 1);
        var result = await service.CommandAsync(arguments);
        Assert.Contains(message, result.Error);
        Assert.Equal(status, result.Status);
    }
}
