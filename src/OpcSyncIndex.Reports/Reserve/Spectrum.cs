using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace OpcSyncIndex.Reports;

/// <summary>The mean spectrum of a series, by Welch's method.</summary>
internal sealed class Spectrum
{
    private const int LongestSegment = 1024;
    private const int ShortestSegment = 16;
    private const int FewestSegments = 4;

    /// <summary>The window smears the segment's trend over the lowest bins.</summary>
    private const int FirstBin = 2;

    private readonly double _scanSeconds;
    private readonly double[] _window;
    private readonly double[] _segment;
    private readonly Complex[] _transform;
    private readonly double[] _power;
    private int _filled;
    private long _segments;

    public Spectrum(long scans, double scanSeconds)
    {
        var length = 1 << BitOperations.Log2((uint)Math.Clamp(scans / FewestSegments, ShortestSegment, LongestSegment));
        _scanSeconds = scanSeconds;
        _window = Window.HannPeriodic(length);
        _segment = new double[length];
        _transform = new Complex[length];
        _power = new double[length / 2];
    }

    public void Add(double value)
    {
        _segment[_filled++] = value;
        if (_filled < _segment.Length)
            return;
        var (level, slope) = (_segment.Average(), (_segment[^1] - _segment[0]) / _segment.Length);
        for (var at = 0; at < _segment.Length; at++)
            _transform[at] = _window[at] * (_segment[at] - level - slope * (at - _segment.Length / 2.0));
        Fourier.Forward(_transform, FourierOptions.NoScaling);
        for (var bin = 0; bin < _power.Length; bin++)
            _power[bin] += _transform[bin].MagnitudeSquared();
        _filled = 0;
        _segments++;
    }

    /// <summary>MW/√Hz against Hz.</summary>
    public Series ToSeries(string name, SeriesStyle style)
    {
        var scale = 2 * _scanSeconds / (_segments * _window.Sum(weight => weight * weight));
        var bins = Enumerable.Range(FirstBin, _power.Length - FirstBin).ToList();
        var hertz = bins.ConvertAll(bin => bin / (_segment.Length * _scanSeconds));
        return new Series(name, hertz, bins.ConvertAll(bin => Math.Sqrt(scale * _power[bin])), style);
    }
}
