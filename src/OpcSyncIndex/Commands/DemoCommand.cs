using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Scada;
using OpcSyncIndex.Scada.Simulator;
using OpcSyncIndex.Simulation;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Commands;

internal static class DemoCommand
{
    private const string Host = "127.0.0.1";
    private const int DefaultWebPort = 8080;
    private const int SecondsToFirstEpisode = 12;

    /// <summary>Above what the simulated sites swing alone, and below what they swing in an episode.</summary>
    private const double SwingLimitMw = 22;

    /// <summary>A cycle, a ramp and a loss in turn, far enough apart for each to clear.</summary>
    internal static LoadModelOptions Loads { get; } = new()
    {
        Events = [EventKind.SharedClock, EventKind.CommonRamp, EventKind.Loss],
        FirstEventSeconds = SimulateCommand.PastScans + SecondsToFirstEpisode,
        SpacingSeconds = 240,
        EpisodeSeconds = (35, 45),
        Gain = (2.5, 3),
    };

    public static Command Create(Terminal terminal)
    {
        var port = new Option<ushort?>("--port")
        {
            Description = $"The OPC UA port. By default {EndpointUrl.DefaultPort}, or any free one if that is taken.",
        };
        var webPort = new Option<ushort?>("--web-port")
        {
            Description = $"The page's port. By default {DefaultWebPort}, or any free one if that is taken.",
        };
        var command = new Command(
            "demo", "Run a simulated SCADA server, the service and the page together, on loopback.")
        {
            port, webPort,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            // The simulator's history holds the quiet half hour that arms the detector.
            var model = new LoadModel(Loads);
            await using var simulator = new ScadaSimulator(
                new EndpointUrl(Host, FreePort(0)),
                model.Substations,
                model.Scans(),
                TimeSpan.FromSeconds(1),
                SimulateCommand.PastScans,
                TimeProvider.System,
                NullLogger.Instance);
            var folder = Directory.CreateTempSubdirectory("opcsyncindex-demo-");
            try
            {
                var file = Path.Combine(folder.FullName, "demo.json");
                var endpoint = new EndpointUrl(Host, Choose(parsed.GetValue(port), EndpointUrl.DefaultPort));
                var page = $"http://{Host}:{Choose(parsed.GetValue(webPort), DefaultWebPort)}";
                var configuration = Configuration(endpoint, page, simulator.Url, model.Substations);
                await File.WriteAllTextAsync(file, configuration, cancellation);

                // Not from the environment, which may be set for a real service on this host.
                var settings = ScadaSettings.File.Load(file, new Dictionary<string, string>());
                await ServiceHost.RunAsync(
                    settings, terminal, (service, token) => AnnounceAsync(service, terminal, token), cancellation);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        });
        return command;
    }

    private static async Task AnnounceAsync(SyncEngine service, Terminal terminal, CancellationToken cancellation)
    {
        for (var tries = 0; service.ServiceLevel < byte.MaxValue && tries < 100; tries++)
            await Task.Delay(TimeSpan.FromMilliseconds(100), TimeProvider.System, cancellation);
        terminal.Out.WriteLine($"""

            OPC UA  {service.Url}  (Objects/SyncIndex/North)
            Page    {service.Settings.Web.Url}

            This is a demo: it listens on loopback only, has an unsecured endpoint beside the secure ones,
            and lets anyone acknowledge. The first episode and violation come within a minute. Ctrl+C stops it and keeps nothing.

            """);
    }

    private static string Configuration(
        EndpointUrl endpoint, string page, EndpointUrl source, IEnumerable<string> substations) => new JsonObject
        {
            ["Server"] = new JsonObject
            {
                ["Endpoint"] = endpoint.ToString(),
                ["AllowInsecure"] = true,
                ["AnonymousRole"] = "Operator",
            },
            ["Web"] = new JsonObject { ["Url"] = page },
            ["Sources"] = new JsonArray(new JsonObject
            {
                ["Name"] = "simulator",
                ["Endpoints"] = new JsonArray(source.ToString()),
                ["Security"] = "None",
            }),
            ["Groups"] = new JsonArray(new JsonObject
            {
                ["Name"] = "North",
                ["SubstationSwingLimitMw"] = SwingLimitMw,
                ["Substations"] = new JsonArray([.. substations.Select(Substation)]),
            }),
        }.ToString();

    private static JsonObject Substation(string name, int position) => new()
    {
        ["Name"] = name,
        ["Source"] = "simulator",
        ["Node"] = ScadaSimulator.NodeOf(name),
        ["Contact"] = $"{name} operations desk",
        ["Region"] = position % 2 == 0 ? "Valley" : "Coast",
    };

    private static int Choose(ushort? given, int usual) => given > 0 ? given.Value : FreePort(given ?? usual);

    private static int FreePort(int preferred)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, preferred));
            return ((IPEndPoint)socket.LocalEndPoint!).Port;
        }
        catch (SocketException) when (preferred != 0)
        {
            return FreePort(0);
        }
    }
}
