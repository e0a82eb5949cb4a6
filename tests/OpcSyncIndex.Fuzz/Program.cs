using System.Diagnostics;
using OpcSyncIndex.Fuzz;

switch (args)
{
    case ["mutate", var text, .. var only] when int.TryParse(text, out var messages):
        // The slow targets get a small share.
        (string Name, int Percent)[] shares =
        [
            ("decoder", 40), ("chunks", 28), ("rsa", 2), ("reverse", 5), ("structures", 10), ("services", 30), ("certificate", 1), ("nodeset", 1),
        ];
        foreach (var (name, percent) in shares.Where(share => only.Length == 0 || only.Contains(share.Name)))
        {
            var (clock, count) = (Stopwatch.StartNew(), messages / 100 * percent);
            var accepted = await Campaign.RunAsync(name, count, seed: 1);
            Console.WriteLine($"{name}: {count:N0} messages, {accepted:N0} accepted, {clock.Elapsed.TotalSeconds:0} s, {GC.GetTotalMemory(forceFullCollection: true) / 1e6:0.0} MB of heap afterwards");
        }

        return 0;
    case ["seeds", var name, var folder]:
        await using (var target = Target.Named(name))
        {
            foreach (var (index, seed) in target.Seeds.Index())
                await File.WriteAllBytesAsync(Path.Combine(Directory.CreateDirectory(folder).FullName, $"{index}"), seed);
        }

        return 0;
    case ["afl", var name]:
        Guided.Run(name);
        return 0;
    case ["replay", var name, var file]:
        await Campaign.ReplayAsync(name, await File.ReadAllBytesAsync(file));
        return 0;
    default:
        Console.Error.WriteLine("usage: mutate SCALE [TARGET...] | seeds TARGET FOLDER | afl TARGET | replay TARGET FILE");
        Console.Error.WriteLine("TARGET is decoder, chunks, rsa, reverse, structures, services, certificate or nodeset.");
        return 2;
}
