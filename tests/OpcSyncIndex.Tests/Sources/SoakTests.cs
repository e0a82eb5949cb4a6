using System.Globalization;
using Xunit.Abstractions;
using static OpcSyncIndex.Tests.Sources.Bench;

namespace OpcSyncIndex.Tests.Sources;

/// <summary>Random faults, one after another. SOAK_FAULTS=200 makes it the full soak.</summary>
public sealed class SoakTests(ScadaHost host, ITestOutputHelper output) : IClassFixture<ScadaHost>
{
    private const double MostSecondsUntilBad = 3;
    private const double MostSecondsUntilBack = 10;
    private static readonly string? Asked = Environment.GetEnvironmentVariable("SOAK_FAULTS");

    private enum Fault
    {
        Cut,
        Outage,
        Stall,
        Delay,
        Restart,
        DropSession,
        DropSubscription,
        SilentSubscription,
    }

    [NeedsFact("node", "npm")]
    public async Task No_good_value_is_ever_wrong_and_data_always_comes_back()
    {
        await using var scada = await host.StartAsync(new { tags = Tags() });
        await RampAsync(scada);
        using var relay = new Relay(scada.Port);
        await using var bench = new Bench(scada);
        await bench.ApplyAsync(SourceAt(relay.Url));
        await bench.FlowingAsync();

        var (random, kinds) = (new Random(1), Enum.GetValues<Fault>());
        var faults = Enumerable.Range(0, Asked is null ? kinds.Length : int.Parse(Asked, CultureInfo.InvariantCulture)).Select(number => kinds[number % kinds.Length]).ToArray();
        random.Shuffle(faults);
        var (untilBad, untilBack, sessions, memory) = (new List<double>(), new List<double>(), new List<int>(), new List<long>());
        foreach (var fault in faults)
        {
            await InjectAsync(fault);
            var mended = DateTime.UtcNow;
            await bench.UntilAsync(() => bench.North.Latest is { IsWhole: true } scan && scan.Time > mended + (3 * Period));
            untilBack.Add((DateTime.UtcNow - mended).TotalSeconds);
            sessions.Add(await scada.CountAsync("sessions"));
            var scans = bench.North.Live.ToArray();
            AssertNothingWrong(scans);
            AssertUnbroken(scans);
            bench.North.Live.Clear();
            memory.Add(Asked is null ? 0 : GC.GetTotalMemory(forceFullCollection: true) >> 10);
        }

        output.WriteLine($"{faults.Length} faults. Bad after at most {untilBad.Max():0.00} s, back after at most {untilBack.Max():0.00} s, at most {sessions.Max()} sessions.");
        output.WriteLine($"Heap: {memory[memory.Count / 4]} kB after a quarter, {memory[^1]} kB at the end.");
        Assert.InRange(sessions.Max(), 1, 3);

        // The quick run shares its machine with the other tests.
        var allowance = Asked is null ? 5 : 1;
        Assert.InRange(untilBad.Max(), 0, allowance * MostSecondsUntilBad);
        Assert.InRange(untilBack.Max(), 0, allowance * MostSecondsUntilBack);

        async Task InjectAsync(Fault fault)
        {
            var began = DateTime.UtcNow;
            switch (fault)
            {
                case Fault.Cut:
                    relay.Cut();
                    return;
                case Fault.Delay:
                    relay.Delay = TimeSpan.FromSeconds(2 * random.NextDouble());
                    await Task.Delay(relay.Delay);
                    relay.Delay = default;
                    return;
                case Fault.Restart:
                    await scada.RestartAsync(new { tags = Tags(), namespacesBefore = Enumerable.Range(0, random.Next(3)).Select(number => $"urn:{number}") });
                    await RampAsync(scada);
                    return;
                case Fault.DropSession:
                    await scada.CallAsync("dropSessions", new { keepSubscriptions = random.Next(2) == 0 });
                    return;
                case Fault.DropSubscription or Fault.SilentSubscription:
                    await scada.CallAsync("dropSubscriptions", new { quietly = fault == Fault.SilentSubscription });
                    return;
                case Fault.Outage:
                    relay.Refuses = true;
                    relay.Cut();
                    break;
                case Fault.Stall:
                    relay.Stalls = true;
                    break;
            }

            await bench.BadAsync();
            untilBad.Add((bench.North.Live.First(scan => scan.Published > began && !scan.IsWhole).Published - began).TotalSeconds);
            await Task.Delay(TimeSpan.FromSeconds(2 * random.NextDouble()));
            (relay.Refuses, relay.Stalls) = (false, false);
        }
    }
}
