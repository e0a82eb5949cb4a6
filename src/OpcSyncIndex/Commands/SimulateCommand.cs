using System.CommandLine;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Scada.Simulator;
using OpcSyncIndex.Simulation;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Commands;

internal static class SimulateCommand
{
    private const int MostListed = 30;
    private const int SecondsToFirstEpisode = 180;

    /// <summary>Half an hour of history, so that a service which starts now can calibrate from it.</summary>
    public const int PastScans = 2000;

    public static Command Create(Terminal terminal)
    {
        var endpoint = new Option<string>("--endpoint")
        {
            Description = "Where to listen.",
            HelpName = "URL",
            DefaultValueFactory = _ => "opc.tcp://127.0.0.1:4841",
        };
        var replay = new Option<string[]>("--replay")
        {
            Description = "Play these exports, over and over, in place of the load model.",
            HelpName = "FILE",
            AllowMultipleArgumentsPerToken = true,
        };
        var command = new Command("simulate", "Serve a stand-in SCADA server, unsecured, in real time.")
        {
            endpoint, replay,
        };
        var reading = new RecordingArguments();
        reading.AddTo(command);

        command.SetAction(async (parsed, cancellation) =>
        {
            if (!EndpointUrl.TryParse(parsed.GetValue(endpoint), out var url))
                throw new CommandException("--endpoint takes an address such as opc.tcp://127.0.0.1:4841.");
            using var recording = parsed.GetValue(replay) is { Length: > 0 } paths
                ? reading.Open(parsed, paths, terminal, cancellation)
                : null;
            var period = recording?.Period ?? reading.ScanPeriod(parsed) ?? TimeSpan.FromSeconds(1);
            var model = new LoadModel(new()
            {
                ScanSeconds = period.TotalSeconds,
                FirstEventSeconds = PastScans * period.TotalSeconds + SecondsToFirstEpisode,
                SpacingSeconds = 300,
            });
            var names = recording?.Names ?? model.Substations;

            using var logging = new Logging(terminal, directory: null);
            var scans = recording is null ? model.Scans() : Scans(recording);
            var pastScans = recording is null ? PastScans : 0;
            var logger = logging.Provider.CreateLogger("Simulator");
            await using var simulator = new ScadaSimulator(
                url, names, scans, period, pastScans, TimeProvider.System, logger);
            terminal.Out.WriteLine($"Serving {simulator.Url} with Security None:");
            foreach (var name in names.Take(MostListed))
                terminal.Out.WriteLine($"  {PeerText.Printable(ScadaSimulator.NodeOf(name))}");
            if (names.Count > MostListed)
                terminal.Out.WriteLine($"  and {names.Count - MostListed} more");
            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
        return command;
    }

    private static IEnumerable<double[]> Scans(Recording recording) =>
        Enumerable.Repeat(recording, int.MaxValue).SelectMany(again => again.ReadScans()).Select(scan => scan.Powers);
}
