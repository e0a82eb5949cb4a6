using System.Numerics;

namespace OpcSyncIndex.Detection;

/// <summary>What a window holds of one period, in each of its thirds: a sine's amplitude and phase.</summary>
internal readonly record struct Tone(Complex Newest, Complex Middle, Complex Oldest)
{
    /// <summary>The amplitude and phase over the whole window.</summary>
    public Complex Mean => (Newest + Middle + Oldest) / 3;

    /// <summary>The mean amplitude.</summary>
    public double Amplitude => (Newest.Magnitude + Middle.Magnitude + Oldest.Magnitude) / 3;

    /// <summary>The weakest third over the strongest: near 1 for a cycle, and near 0 for a step or a dip.</summary>
    public double Evenness =>
        Math.Min(Newest.Magnitude, Math.Min(Middle.Magnitude, Oldest.Magnitude))
        / Math.Max(Newest.Magnitude, Math.Max(Middle.Magnitude, Oldest.Magnitude));

    /// <summary>The tone of a load, from its changes. They hold no drift, and show a step in one third alone.</summary>
    public static Tone Of(ReadOnlySpan<float> changes, double periodTicks)
    {
        var third = changes.Length / 3;
        var turn = Complex.FromPolarCoordinates(1, 2 * Math.PI / periodTicks);
        var changePerAmplitude = (1 - turn).Magnitude;
        var phasor = Complex.One;
        Span<Complex> sums = stackalloc Complex[3];
        for (var part = 0; part < sums.Length; part++)
        {
            foreach (var change in changes.Slice(part * third, third))
            {
                sums[part] += change * phasor;
                phasor *= turn;
            }
            sums[part] *= 2 / (third * changePerAmplitude);
        }
        return new Tone(sums[0], sums[1], sums[2]);
    }

    /// <summary>
    /// The mean product with another tone, over that of their amplitudes: its size is 1 if they keep their distance in
    /// phase.
    /// </summary>
    public Complex Coherence(Tone other)
    {
        var product = Newest * Complex.Conjugate(other.Newest)
            + Middle * Complex.Conjugate(other.Middle)
            + Oldest * Complex.Conjugate(other.Oldest);
        return product / Math.Sqrt(Energy * other.Energy);
    }

    private double Energy => Square(Newest) + Square(Middle) + Square(Oldest);

    private static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
}
