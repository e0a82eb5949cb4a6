using SharpFuzz;

namespace OpcSyncIndex.Fuzz;

/// <summary>Serves afl-fuzz; see guided.sh.</summary>
internal static class Guided
{
    public static void Run(string name)
    {
        // Instrumented code may run only once SharpFuzz has its shared memory.
        var target = new Lazy<Target>(() => Target.Named(name));
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            target.Value.FeedAsync(input.ToArray()).GetAwaiter().GetResult();
        });
    }
}
