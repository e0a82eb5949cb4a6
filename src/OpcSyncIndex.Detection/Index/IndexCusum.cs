namespace OpcSyncIndex.Detection;

/// <summary>Learns the baseline μ₀, then adds up the index's excess over it.</summary>
internal sealed class IndexCusum(DetectorOptions options)
{
    /// <summary>A window counts as normal when no pair's correlation is beyond this.</summary>
    public const double NormalCorrelation = 0.6;

    // Once there is a normal window, the others are of no more use.
    private readonly List<double> _indices = new(Math.Min(options.CalibrationScans, 1800));
    private bool _hasNormal;
    private int _scans;
    private double _baseline = double.NaN, _sum;

    public double Baseline => _baseline;

    public double Sum => _sum;

    public bool IsCalibrated => !double.IsNaN(_baseline);

    public void Recalibrate()
    {
        _indices.Clear();
        (_hasNormal, _scans, _baseline, _sum) = (false, 0, double.NaN, 0);
    }

    /// <summary>Counts a scan towards calibration; its index is NaN when it has none.</summary>
    public void Calibrate(double index, bool isNormal)
    {
        if (!double.IsNaN(index))
        {
            if (isNormal && !_hasNormal)
                _indices.Clear();
            _hasNormal |= isNormal;
            if (isNormal == _hasNormal)
                _indices.Add(index);
        }
        _scans = Math.Min(_scans + 1, options.CalibrationScans);
        if (_scans < options.CalibrationScans || _indices.Count == 0)
            return;
        _indices.Sort();
        _baseline = (_indices[(_indices.Count - 1) / 2] + _indices[_indices.Count / 2]) / 2;
        _indices.Clear();
        _indices.TrimExcess();
    }

    public void Add(double index, bool inEpisode)
    {
        _sum = Math.Max(0, _sum + index - _baseline - options.CusumDelta / 2);
        if (options.Method == DetectionMethod.Paper)
            return;

        // Bounded, so that S comes back soon after a long episode; and μ₀ creeps towards the median of the scans outside episodes.
        _sum = Math.Min(_sum, 2 * options.CusumThreshold);
        if (!inEpisode)
            _baseline += Math.Sign(index - _baseline) * 0.1 / Math.Max(1800, options.CalibrationScans);
    }

    public void Transfer(StateCodec state)
    {
        state.List(_indices, DetectorOptions.MostCalibrationScans, () => 0, state.Field);
        _hasNormal = state.Field(_hasNormal);
        _scans = state.Field(_scans);
        _baseline = state.Field(_baseline);
        _sum = state.Field(_sum);
    }
}
