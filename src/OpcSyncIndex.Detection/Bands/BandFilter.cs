using System.Numerics;

namespace OpcSyncIndex.Detection;

/// <summary>A Butterworth band-pass filter for each of some loads, as a chain of second-order sections.</summary>
internal sealed class BandFilter
{
    /// <summary>Derived: an octave outside the band, at most one part in 2⁶ gets through.</summary>
    private const int Order = 6;

    /// <summary>Of the scan rate. A band that reaches this has no upper edge to speak of.</summary>
    private const double NearlyHalf = 0.4999;

    private const int MemoryOfSection = 2;

    private readonly Section[] _sections;
    private readonly double[] _memory;

    public BandFilter(FrequencyBand band, double scanSeconds, int loads)
    {
        // The bilinear transform bends frequencies, so the edges are bent the other way first.
        var low = Math.Tan(Math.PI * Math.Min(band.FromHz * scanSeconds, NearlyHalf));
        var high = Math.Tan(Math.PI * band.ToHz * scanSeconds);
        var lowPassPoles = Enumerable.Range(0, Order / 2)
            .Select(pole => Complex.FromPolarCoordinates(1, Math.PI * (2 * pole + Order + 1) / (2 * Order)));
        _sections = band.ToHz * scanSeconds >= NearlyHalf
            ? [.. lowPassPoles.Select(pole => Section.Of(low / pole, 1, -2, 1))]
            : [.. lowPassPoles.SelectMany(pole => BandPass(pole, low, high))];
        _memory = new double[loads * _sections.Length * MemoryOfSection];
    }

    public double Next(int load, double value)
    {
        var at = load * _sections.Length * MemoryOfSection;
        foreach (var section in _sections)
        {
            var output = section.B0 * value + _memory[at];
            _memory[at] = section.B1 * value - section.A1 * output + _memory[at + 1];
            _memory[at + 1] = section.B2 * value - section.A2 * output;
            value = output;
            at += MemoryOfSection;
        }
        return value;
    }

    public void Transfer(StateCodec state) => state.Fields(_memory);

    private static Section[] BandPass(Complex lowPassPole, double low, double high)
    {
        var width = high - low;
        var middle = lowPassPole * width / 2;
        var spread = Complex.Sqrt(middle * middle - low * high);
        return [Section.Of(middle + spread, width, 0, -width), Section.Of(middle - spread, width, 0, -width)];
    }

    private readonly record struct Section(double B0, double B1, double B2, double A1, double A2)
    {
        /// <summary>The bilinear transform of an analog pole and its conjugate, under this numerator.</summary>
        public static Section Of(Complex pole, double b0, double b1, double b2)
        {
            var squared = pole.Magnitude * pole.Magnitude;
            var a0 = 1 - 2 * pole.Real + squared;
            return new(b0 / a0, b1 / a0, b2 / a0, 2 * (squared - 1) / a0, (1 + 2 * pole.Real + squared) / a0);
        }
    }
}
