using System.Buffers.Binary;

namespace OpcSyncIndex.Fuzz;

/// <summary>Feeds a target with its seeds, changed at random.</summary>
public static class Campaign
{
    private static readonly TimeSpan _hang = TimeSpan.FromSeconds(60);
    private static readonly long[] _edges = [0, 1, -1, 2, 127, 255, 8192, 65_535, 100_000, int.MaxValue, int.MinValue, long.MaxValue, long.MinValue, 0x7FF0L << 48, 0x7FF8L << 48];

    /// <summary>Returns how many messages the target accepted, which shows that the mutations get past its first checks.</summary>
    /// <exception cref="InvalidOperationException">A message crashed or hung the target.</exception>
    public static async Task<int> RunAsync(string name, int messages, int seed)
    {
        await using var target = Target.Named(name);
        var (random, seeds, accepted) = (new Random(seed), target.Seeds.ToArray(), 0);
        for (var count = 0; count < messages; count++)
        {
            var input = seeds[random.Next(seeds.Length)];
            do
                input = Mutate(input, seeds[random.Next(seeds.Length)], random);
            while (random.Next(2) == 0);
            accepted += await FeedAsync(target, input) ? 1 : 0;
        }

        return accepted;
    }

    /// <inheritdoc cref="Target.FeedAsync"/>
    public static async Task<bool> ReplayAsync(string name, byte[] input)
    {
        await using var target = Target.Named(name);
        return await FeedAsync(target, input);
    }

    private static async Task<bool> FeedAsync(Target target, byte[] input)
    {
        try
        {
            return await Task.Run(() => target.FeedAsync(input)).WaitAsync(_hang);
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"{target.GetType().Name} failed on {Convert.ToBase64String(input)}", error);
        }
    }

    private static byte[] Mutate(byte[] input, byte[] donor, Random random)
    {
        if (input is [(byte)'<', ..] && random.Next(8) > 0)
        {
            // Random bytes seldom leave XML well formed, so swap one value for another.
            var (hole, filling) = (ValueIn(input, random), ValueIn(donor, random));
            return [.. input[..hole.Start], .. donor[filling], .. input[hole.End..]];
        }

        var (at, from) = (random.Next(input.Length), random.Next(donor.Length));
        var edge = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(edge, _edges[random.Next(_edges.Length)]);
        byte[] piece = random.Next(4) switch
        {
            0 => [(byte)(input.ElementAtOrDefault(at) ^ (1 << random.Next(8)))],
            1 => [(byte)random.Next(256)],
            2 => edge[..(1 << random.Next(4))],
            _ => donor[from..Math.Min(donor.Length, from + random.Next(32))],
        };
        var replaced = random.Next(8) switch { 0 => 0, 1 => random.Next(64), _ => piece.Length };
        return [.. input[..at], .. piece, .. input[Math.Min(input.Length, at + replaced)..]];
    }

    private static Range ValueIn(byte[] xml, Random random)
    {
        int[] marks = [0, .. xml.Index().Where(entry => entry.Item is (byte)'"' or (byte)'<' or (byte)'>').Select(entry => entry.Index), xml.Length];
        var chosen = random.Next(marks.Length - 1);
        return Math.Min(marks[chosen] + 1, marks[chosen + 1])..marks[chosen + 1];
    }
}
