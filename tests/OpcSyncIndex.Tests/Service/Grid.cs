using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Scada.Simulator;

namespace OpcSyncIndex.Tests.Service;

/// <summary>Three substations on our simulator's server, which a test puts in and out of step. Its history arms a detector at once.</summary>
internal sealed class Grid : IAsyncDisposable
{
    public const double ScanSeconds = 0.1;

    private readonly ScadaSimulator _simulator;
    private volatile int _scans;

    public Grid(int pastScans = 400) => _simulator = new(new("127.0.0.1", Port), Names, Scans(), TimeSpan.FromSeconds(ScanSeconds), pastScans, TimeProvider.System, NullLogger.Instance);

    public static string[] Names { get; } = ["Bus4", "Bus12", "Bus15"];

    public int Port { get; } = Loopback.FreePort();

    public bool InStep { get; set; }

    public bool LastIsBad { get; set; }

    /// <summary>MW that a test adds to each substation's load.</summary>
    public double[] Added { get; } = new double[Names.Length];

    /// <summary>A service on this grid, or on a relay to it. It tolerates so few false alarms that a test sees none.</summary>
    public Installation Install(string? through = null)
    {
        var installation = new Installation(through ?? _simulator.Url.ToString(), Names, ScadaSimulator.NodeOf, ScanSeconds);
        installation.Group["FalseAlarmsPerDay"] = 0.001;
        return installation;
    }

    public Task PlayAsync(int scans, bool inStep)
    {
        (InStep, var end) = (inStep, _scans + scans);
        return Wait.Until(() => _scans >= end);
    }

    public ValueTask DisposeAsync() => _simulator.DisposeAsync();

    private IEnumerable<double[]> Scans()
    {
        for (var (random, sinceInStep) = (new Random(1), int.MaxValue / 2); ; sinceInStep = InStep ? 0 : sinceInStep + 1)
        {
            _scans++;

            // After an episode, two of them swing against each other for a while, which ends its alarm sooner than silence would.
            var swing = random.Next(2) * 30 - 15;
            int[] swings = sinceInStep == 0 ? [swing, swing, swing] : sinceInStep < 100 ? [swing, -swing, 0] : [0, 0, 0];
            yield return [.. swings.Select((shared, index) => index == 2 && LastIsBad ? double.NaN : 100 + Added[index] + shared + 4 * (random.NextDouble() + random.NextDouble() + random.NextDouble()))];
        }
    }
}
