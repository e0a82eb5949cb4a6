using System.Numerics;

namespace OpcSyncIndex.Detection;

/// <summary>The periods at which a timescale listens for cycles, and the constants of the filter for each.</summary>
internal sealed class Bands
{
    /// <summary>Derived: just above the two ticks that sampling allows.</summary>
    private const double ShortestTicks = 2.25;

    /// <summary>Chosen: a minute, and a band to spare.</summary>
    private const double LongestSeconds = 68;

    /// <summary>Chosen: six bands to an octave are 12% apart, about the width of a job's spectral line.</summary>
    private const double BandsPerOctave = 6;

    /// <summary>Fitted: a filter's time constant, in cycles.</summary>
    private const double FilterCycles = 0.8;

    /// <summary>Derived: with a longer time constant, the shortest bands would leave gaps between them.</summary>
    private const double LeastFilterTicks = 4;

    /// <summary>Fitted: a cycle counts once it has lasted this many periods, seconds and ticks.</summary>
    private const double LeastCycles = 2.6;
    private const double LeastSeconds = 60;
    private const int LeastTicks = 24;

    public Bands(double tickSeconds)
    {
        // Whole vectors of bands cost no more than a part of one.
        const int Lanes = 8;
        var octaves = Math.Log2(Math.Max(LongestSeconds / tickSeconds / ShortestTicks, 2));
        Count = (int)Math.Ceiling(octaves * BandsPerOctave / Lanes) * Lanes;
        Periods = [.. Enumerable.Range(0, Count).Select(band => ShortestTicks * Math.Pow(2, band / BandsPerOctave))];

        var poles = Array.ConvertAll(Periods, period =>
            Complex.FromPolarCoordinates(Math.Exp(-1 / Math.Max(FilterCycles * period, LeastFilterTicks)), 2 * Math.PI / period));
        PoleReal = Array.ConvertAll(poles, pole => (float)pole.Real);
        PoleImaginary = Array.ConvertAll(poles, pole => (float)pole.Imaginary);
        Gains = Array.ConvertAll(poles, pole => (float)(1 - pole.Magnitude));
        ProofTicks = Array.ConvertAll(Periods, period =>
            (int)Math.Max(LeastCycles * period, Math.Max(LeastSeconds / tickSeconds, LeastTicks)));
    }

    public int Count { get; }

    /// <summary>In ticks, rising.</summary>
    public double[] Periods { get; }

    public float[] PoleReal { get; }

    public float[] PoleImaginary { get; }

    /// <summary>What makes a filter pass its own period unchanged.</summary>
    public float[] Gains { get; }

    /// <summary>For how long a band must be loud before it counts as a cycle.</summary>
    public int[] ProofTicks { get; }
}
