using System.Numerics.Tensors;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>
/// The Subspace-CUSUM of Xie, Xie and Moustakides, on the same standardized values as the index. It adds up each
/// scan's energy along the dominant direction of the scans after it, less a drift, and so decides a window late. It is
/// published as a rule for stopping; to serve as an alarm that clears, its sum is bounded here.
/// </summary>
internal sealed class SubspaceCusum(IReadOnlyList<string> names, DetectorOptions options)
{
    private const int WindowScans = 10;
    private const int Iterations = 4;

    /// <summary>Halfway between the usual energy and twice that.</summary>
    private const double DriftFactor = 1.5;

    private readonly Detrender _detrender = new(names.Count, options);
    private readonly double[][] _scans = [.. Enumerable.Range(0, WindowScans + 1).Select(_ => new double[names.Count])];
    private readonly double[] _direction = new double[names.Count];
    private readonly double[] _next = new double[names.Count];
    private readonly double[] _shares = new double[names.Count];
    private readonly List<double> _calibration = [];
    private long _count;
    private double _drift = double.NaN;
    private double _threshold;

    /// <summary>The alarms over a range of thresholds.</summary>
    public CusumAlarm[] Sweep { get; private set; } = CusumAlarm.Around(1, names, isBounded: true);

    /// <summary>The method has no threshold, so it gets the highest sum that its calibration would reach.</summary>
    public IReadOnlyList<Period> Alarms => Array.Find(Sweep, alarm => alarm.Threshold >= _threshold)!.Alarms;

    public void Add(DateTime time, ReadOnlySpan<double> power)
    {
        _detrender.Add(power);
        var newest = _scans[_count % _scans.Length];
        _count++;
        TensorPrimitives.Multiply(
            _detrender.Detrended.AsSpan(0, power.Length), _detrender.Weights.AsSpan(0, power.Length), newest);
        if (_detrender.Included < 2)
            return;

        var oldest = _scans[_count % _scans.Length];
        var strength = FindDirection(without: oldest);
        var energy = Math.Pow(TensorPrimitives.Dot<double>(oldest, _direction), 2);
        if (double.IsNaN(_drift))
        {
            Calibrate(energy);
            return;
        }
        TensorPrimitives.Multiply<double>(_direction, _direction, _shares);
        foreach (var alarm in Sweep)
            alarm.Add(time, energy - _drift, strength, _shares);
    }

    /// <summary>Power iteration from the last scan's direction. Returns the eigenvalue.</summary>
    private double FindDirection(double[] without)
    {
        var norm = 0.0;
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            Array.Clear(_next);
            foreach (var scan in _scans)
            {
                if (scan == without)
                    continue;
                var projection = TensorPrimitives.Dot<double>(scan, _direction);
                TensorPrimitives.MultiplyAdd<double>(scan, projection, _next, _next);
            }
            norm = TensorPrimitives.Norm<double>(_next);
            if (norm > 0)
                TensorPrimitives.Divide(_next, norm, _direction);
            else
                Array.Fill(_direction, 1 / Math.Sqrt(_direction.Length));
        }
        return norm;
    }

    private void Calibrate(double energy)
    {
        _calibration.Add(energy);
        if (_count < options.CalibrationScans)
            return;
        _drift = DriftFactor * _calibration.Average();
        var sum = 0.0;
        _threshold = Math.Max(_drift, _calibration.Max(each => sum = Math.Max(0, sum + each - _drift)));
        Sweep = CusumAlarm.Around(_threshold, names, isBounded: true);
    }
}
