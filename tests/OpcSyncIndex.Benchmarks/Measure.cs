using System.Diagnostics;

namespace OpcSyncIndex.Benchmarks;

internal static class Measure
{
    /// <summary>
    /// The microseconds that one call takes in the best of many short rounds, which a busy neighbour cannot spoil as it does a mean,
    /// and the bytes that it allocates in the mean.
    /// </summary>
    public static (double Microseconds, double Bytes) Best(int callsPerRound, Action call)
    {
        // Long enough for the runtime to compile the hot code a second time.
        for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 1.5;)
            call();

        var (best, calls, allocated) = (double.MaxValue, 0L, GC.GetAllocatedBytesForCurrentThread());
        for (var begun = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(begun).TotalSeconds < 1; calls += callsPerRound)
        {
            var start = Stopwatch.GetTimestamp();
            for (var i = 0; i < callsPerRound; i++)
                call();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalMicroseconds / callsPerRound);
        }
        return (best, (double)(GC.GetAllocatedBytesForCurrentThread() - allocated) / calls);
    }

    /// <summary>Runs a program to its end, and returns what it printed and the seconds that it took.</summary>
    public static (string Output, double Seconds) Program(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? (output, clock.Elapsed.TotalSeconds) : throw new InvalidOperationException($"{program} ended with status {process.ExitCode}.");
    }
}
