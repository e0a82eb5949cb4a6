using System.Net;
using System.Net.Sockets;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Tests.Service;

public sealed class AuditTests
{
    [Fact]
    public async Task At_level_Warning_an_action_is_audited_and_health_answers_past_idle_sockets()
    {
        await using var grid = new Grid();
        using var service = grid.Install();
        var pagePort = Loopback.FreePort();
        service.Settings["Web"]!["Url"] = $"http://127.0.0.1:{pagePort}";
        Directory.CreateDirectory(service.Folder["certs/trusted/crl"]);
        service.Folder.Write("certs/trusted/crl/plant.crl", "no list");
        service.Settings["LogLevel"] = "Warning";
        await service.StartAsync(until: "AllowInsecure is on");

        var options = new ClientOptions { Mode = MessageSecurityMode.None, Timeout = Wait.Patience };
        await using (var session = await ClientSession.ConnectAsync(EndpointUrl.Parse(service.Url), options))
        {
            var call = new CallMethodRequest { ObjectId = new("North", 3), MethodId = new("North.Recalibrate", 3) };
            await session.SendAsync(new CallRequest { MethodsToCall = [call] });
        }

        using var page = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new($"http://127.0.0.1:{pagePort}") };
        page.DefaultRequestHeaders.ConnectionClose = true;
        await Wait.Until(async () => await Record.ExceptionAsync(() => page.GetStringAsync("/health/live")) is null);
        var idle = Enumerable.Range(0, 300).Select(_ => new TcpClient()).ToList();
        foreach (var socket in idle)
            await socket.ConnectAsync(IPAddress.Loopback, pagePort);
        Assert.Equal(HttpStatusCode.OK, (await page.GetAsync("/health/live")).StatusCode);
        Assert.Contains("A revocation list cannot be read", await page.GetStringAsync("/api/status"));
        Assert.Contains("opcsyncindex_certificate_problem 1", await page.GetStringAsync("/metrics"));
        idle.ForEach(socket => socket.Dispose());

        await service.StopAsync();
        Assert.Contains("Anonymous at 127.0.0.1: Recalibrate on North: Good", TextOf("audit-*"));
        Assert.DoesNotContain("AllowInsecure", TextOf("audit-*"));
        Assert.DoesNotContain("Recalibrate on North", TextOf("opcsyncindex-*") + service.Log);

        string TextOf(string files) => string.Concat(Directory.GetFiles(service.Folder["data/logs"], files).Select(File.ReadAllText));
    }
}
