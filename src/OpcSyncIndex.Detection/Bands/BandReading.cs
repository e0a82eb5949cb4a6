namespace OpcSyncIndex.Detection;

/// <summary>A band's amplitudes at the last scan, in MW. One that is not known is NaN.</summary>
public sealed class BandReading
{
    private const double ShortestWindowSeconds = 60;
    private const double PeriodsInWindow = 4;
    private const int LeastBridgedScans = 3;

    private static readonly double PeakToPeakOfRms = 2 * Math.Sqrt(2);

    private readonly int _bridgedScans;
    private readonly BandInput[] _inputs;
    private readonly BandFilter _filter;

    /// <summary>Each load within the band, and then their sum.</summary>
    private readonly double[] _filtered;
    private readonly MovingRms _rms;
    private readonly double[] _amplitudes;

    internal BandReading(FrequencyBand band, double scanSeconds, int loads)
    {
        Band = band;
        var halfPeriodScans = 0.5 / (band.ToHz * scanSeconds);
        _bridgedScans = Math.Max(LeastBridgedScans, (int)halfPeriodScans);
        _inputs =
            [.. Enumerable.Range(0, loads).Select(_ => new BandInput(_bridgedScans, Math.Max(1, halfPeriodScans)))];
        _filter = new BandFilter(band, scanSeconds, loads);
        _filtered = new double[loads + 1];
        _rms = new MovingRms(loads + 1, Math.Max(ShortestWindowSeconds, PeriodsInWindow / band.FromHz) / scanSeconds);
        _amplitudes = new double[loads];
    }

    /// <summary>The band.</summary>
    public FrequencyBand Band { get; }

    /// <summary>Each substation's amplitude, in the group's order.</summary>
    public ReadOnlySpan<double> Amplitudes => _amplitudes;

    /// <summary>The amplitude of the summed load.</summary>
    public double AggregateAmplitude { get; private set; } = double.NaN;

    /// <summary>Whether a substation's value changes less often than twice in the band's shortest period.</summary>
    public bool IsTooSlow(int substation) => _inputs[substation].IsTooSlow;

    /// <summary>Whether a substation is fast enough for the band, and was good throughout the window.</summary>
    public bool IsCertain(int substation) =>
        !IsTooSlow(substation) && _inputs[substation].GoodScans >= _rms.WindowScans;

    internal void Add(ReadOnlySpan<double> power)
    {
        var sum = 0.0;
        for (var load = 0; load < _inputs.Length; load++)
        {
            _inputs[load].Add(power[load]);
            _filtered[load] = _filter.Next(load, _inputs[load].Level);
            sum += _filtered[load];
        }
        _filtered[^1] = sum;
        _rms.Add(_filtered);

        var isAnyKnown = false;
        for (var load = 0; load < _inputs.Length; load++)
        {
            var isKnown = _inputs[load].GoodScans > 0 && _inputs[load].Age >= _rms.WindowScans;
            _amplitudes[load] = isKnown ? PeakToPeakOfRms * _rms[load] : double.NaN;
            isAnyKnown |= isKnown;
        }
        AggregateAmplitude = isAnyKnown ? PeakToPeakOfRms * _rms[_inputs.Length] : double.NaN;
    }

    /// <summary>Passes over scans that never came. Beyond a window of them, nothing more changes.</summary>
    internal void Skip(long scans)
    {
        var nothing = new double[_inputs.Length];
        Array.Fill(nothing, double.NaN);
        for (var scan = 0; scan < Math.Min(scans, _bridgedScans + _rms.WindowScans); scan++)
            Add(nothing);
    }

    internal void Transfer(StateCodec state)
    {
        foreach (var input in _inputs)
            input.Transfer(state);
        _filter.Transfer(state);
        _rms.Transfer(state);
    }
}
