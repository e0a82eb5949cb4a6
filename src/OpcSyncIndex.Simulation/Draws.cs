namespace OpcSyncIndex.Simulation;

/// <summary>Random draws from SplitMix64, so that a seed means the same record on every runtime.</summary>
internal sealed class Draws(ulong state)
{
    public ulong NextSeed()
    {
        var bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    public double Between(double least, double most) => least + (most - least) * Unit();

    public int Below(int limit) => (int)(NextSeed() % (ulong)limit);

    public double Normal() => Math.Sqrt(-2 * Math.Log(Unit())) * Math.Cos(2 * Math.PI * Unit());

    /// <summary>A sum of four exponential waits: a length that varies by half its mean.</summary>
    public double Erlang(double mean) => -mean / 4 * Math.Log(Unit() * Unit() * Unit() * Unit());

    private double Unit() => ((NextSeed() >> 11) + 0.5) / (1UL << 53);
}
