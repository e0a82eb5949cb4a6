namespace OpcSyncIndex.Detection;

/// <summary>One window's figures, for each tag.</summary>
internal sealed class Profile(int length, int tags)
{
    public int Length => length;

    public float[] Mean { get; } = new float[tags];

    /// <summary>The variance.</summary>
    public float[] Energy { get; } = new float[tags];

    /// <summary>One over the root of the sum of squares about the mean; zero for a tag that stands still.</summary>
    public float[] InverseNorm { get; } = new float[tags];

    /// <summary>How many of the scans carry weight.</summary>
    public float[] Samples { get; } = new float[tags];

    /// <summary>The correlation of each scan with those just after it.</summary>
    public float[] Memory { get; } = new float[tags];

    /// <summary>
    /// The evidence in a pair's correlation. What a common slow curve could explain is taken off first, and the samples get Bartlett's
    /// correction for what both tags remember.
    /// </summary>
    public double Nats(int a, int b, float correlation)
    {
        var memory = Math.Clamp(Memory[a] * Memory[b], 0, 0.99f);
        var slow = Memory[a] > 0 ? MathF.Sqrt(memory) : 0;
        return CorrelationTest.Nats((Math.Min(1, correlation) - slow) / (1 - slow), Math.Min(Samples[a], Samples[b]) * (1 - memory) / (1 + memory));
    }
}
