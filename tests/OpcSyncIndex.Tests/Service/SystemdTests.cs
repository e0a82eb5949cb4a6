using System.Net.Sockets;
using System.Text;

namespace OpcSyncIndex.Tests.Service;

public sealed class SystemdTests
{
    [NeedsFact("sh")]
    public async Task The_service_reports_ready_and_feeds_the_watchdog_whoever_its_parent_is()
    {
        using var service = new Installation($"opc.tcp://127.0.0.1:{Loopback.FreePort()}", ["Bus1", "Bus2"], NodeScada.NodeOf, 1);
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(service.Folder["notify"]));
        (service.Variables["NOTIFY_SOCKET"], service.Variables["JOURNAL_STREAM"]) = (service.Folder["notify"], "1:1");
        await service.StartAsync();

        using var patience = new CancellationTokenSource(Wait.Patience);
        var (awaited, message) = (new HashSet<string> { "READY=1", "WATCHDOG=1" }, new byte[100]);
        while (awaited.Count > 0)
            awaited.Remove(Encoding.ASCII.GetString(message, 0, await systemd.ReceiveAsync(message, patience.Token)));
        Assert.Contains("<4>Server.AllowInsecure is on", service.Log);
        await service.StopAsync();
    }
}
