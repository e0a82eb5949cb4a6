namespace OpcSyncIndex.Detection;

/// <summary>The steps of one scan, in order, and everything that they remember.</summary>
internal sealed class ScanPipeline(IReadOnlyList<string> names, DetectorOptions options, IReadOnlyList<double>? frozenSeconds)
{
    private const int StateVersion = 1;

    private readonly TagHealth _health = new(names.Count, options.ScanSeconds, frozenSeconds);
    private readonly SwingMeter _swing = new(names.Count, options);
    private readonly Detrender _detrender = new(names.Count, options);
    private readonly CovarianceWindow _window = new(names.Count, options.WindowScans);
    private readonly IndexCusum _cusum = new(options);
    private readonly EpisodeRecorder _episode = new(names);
    private readonly Confirmer? _confirmer = options.Method == DetectionMethod.Confirmed ? new(names.Count, options) : null;
    private readonly ScanResult _result = new(names.Count) { CusumThreshold = options.CusumThreshold };
    private long _lastTicks = -1;
    private int _refillScans, _listedRevision;

    public DateTime? LastScanTime => _lastTicks < 0 ? null : new DateTime(_lastTicks, DateTimeKind.Utc);

    public Episode? OpenEpisode => _episode.IsOpen ? _episode.Snapshot : null;

    private int FaultRevision => _confirmer is null ? 0 : _confirmer.Copies.Revision + _confirmer.Lags.Revision;

    public ScanResult Process(DateTime time, ReadOnlySpan<double> input)
    {
        var periods = (time.Ticks - _lastTicks) / (options.ScanSeconds * TimeSpan.TicksPerSecond);
        if (_lastTicks >= 0 && Math.Abs(periods - 1) > 0.5)
            Interrupt();
        _lastTicks = time.Ticks;
        (_result.Time, _result.Transition) = (time, EpisodeTransition.None);

        var healthChanged = _health.Screen(input, _result.Power);
        var good = Aggregate();
        if (good < 2)
        {
            Interrupt();
            ClearIndex();
            (_result.Quality, _result.State, _result.Evidence) = (ScanQuality.Bad, DetectorState.NoData, double.NaN);
        }
        else
        {
            ComputeIndex();
            var armed = _confirmer is null ? DecideByCusum() : DecideByEvidence(_confirmer);
            var whole = good == names.Count && !_detrender.SpansGap;
            _result.Quality = whole ? ScanQuality.Good : ScanQuality.Uncertain;
            _result.State = !armed ? DetectorState.Learning : whole ? DetectorState.Monitoring : DetectorState.Degraded;
        }

        if (healthChanged || _listedRevision != FaultRevision)
            ListFaults();
        (_result.Baseline, _result.Cusum, _result.EpisodeActive) = (_cusum.Baseline, _cusum.Sum, _episode.IsOpen);
        if (_result.Transition != EpisodeTransition.Cleared)
            _result.Episode = OpenEpisode;
        return _result;
    }

    public void Recalibrate()
    {
        _detrender.Recalibrate();
        _cusum.Recalibrate();
    }

    public void Transfer(StateCodec state)
    {
        state.Require(StateVersion);
        state.Require(names.Count);
        foreach (var name in names)
        {
            state.Require(name.Length);
            foreach (var letter in name)
                state.Require(letter);
        }
        state.Require(options.Method);
        state.Require(options.ScanSeconds);
        state.Require((options.DetrendScans, options.BaselineScans, options.WindowScans));

        state.Value(ref _lastTicks);
        state.Value(ref _refillScans);
        _health.Transfer(state);
        _swing.Transfer(state);
        _detrender.Transfer(state);
        _window.Transfer(state);
        _cusum.Transfer(state);
        _episode.Transfer(state);
        _confirmer?.Transfer(state);
        if (state.IsLoading)
            ListFaults();
    }

    private void Interrupt()
    {
        _swing.Interrupt();
        _detrender.Interrupt();
        _confirmer?.Interrupt();
        _refillScans = options.WindowScans;
    }

    private int Aggregate()
    {
        var (good, sum) = (0, 0.0);
        foreach (var power in _result.Power)
        {
            if (!double.IsNaN(power))
                (good, sum) = (good + 1, sum + power);
        }
        (_result.AggregatePower, _result.AggregateSwing) = good < 2 ? (double.NaN, double.NaN) : (sum, _swing.Add(_result.Power));
        return good;
    }

    private void ComputeIndex()
    {
        _detrender.Add(_result.Power);
        _window.Add(_detrender.Detrended, _detrender.Weights);
        _refillScans = Math.Max(0, _refillScans - 1);
        if (_detrender.Included < 2)
        {
            ClearIndex();
            return;
        }
        _result.HasIndex = true;
        _result.SynchronizationIndex = _window.Index(_detrender.Included, _result.Shares);
        _result.CorrelationIndex = _window.CorrelationIndex(_detrender.Included);
        var (together, independent) = _window.Deviations();
        _result.CoincidenceFactor = independent > 0 ? together / independent : 1;
        _result.ReserveImpact = options.ReserveFactor * Math.Max(0, together - independent);
    }

    private void ClearIndex()
    {
        _result.HasIndex = false;
        _result.SynchronizationIndex = _result.CorrelationIndex = _result.CoincidenceFactor = _result.ReserveImpact = double.NaN;
        Array.Fill(_result.Shares, double.NaN);
    }

    /// <summary>Moves the CUSUM on, and says whether it is past calibration. It rests while the window spans a gap of the whole group.</summary>
    private bool UpdateCusum()
    {
        if (!_cusum.IsCalibrated)
        {
            _cusum.Calibrate(_result.SynchronizationIndex, _result.HasIndex && _window.CorrelationsWithin(IndexCusum.NormalCorrelation));
            return false;
        }
        if (_result.HasIndex && _refillScans == 0)
            _cusum.Add(_result.SynchronizationIndex, _episode.IsOpen);
        return true;
    }

    private bool DecideByCusum()
    {
        var armed = UpdateCusum();
        _result.Evidence = armed ? _cusum.Sum / options.CusumThreshold : double.NaN;
        if (!armed || !_result.HasIndex)
            return armed;
        if (!_episode.IsOpen && _cusum.Sum > options.CusumThreshold)
            Raise();
        if (_episode.IsOpen && _episode.Observe(_result, _result.AggregateSwing))
            _episode.Attribute(_result.Shares, 1.0 / _detrender.Included);
        if (_episode.IsOpen && _cusum.Sum == 0)
            Clear();
        return true;
    }

    private bool DecideByEvidence(Confirmer confirmer)
    {
        UpdateCusum();
        var open = confirmer.Add(_result.Power);
        _result.Evidence = confirmer.IsArmed ? confirmer.Evidence : double.NaN;
        if (open && !_episode.IsOpen)
            Raise();
        if (_episode.IsOpen)
            _episode.Observe(_result, confirmer.SwingMw);
        if (confirmer.HasNewShares)
            _episode.Attribute(confirmer.Shares, 0);
        if (!open && _episode.IsOpen)
            Clear();
        return confirmer.IsArmed;
    }

    private void Raise()
    {
        _episode.Open(_result.Time);
        _result.Transition = EpisodeTransition.Raised;
    }

    private void Clear() => (_result.Episode, _result.Transition) = (_episode.Close(_result.Time), EpisodeTransition.Cleared);

    private void ListFaults()
    {
        var faults = new List<TelemetryFault>();
        for (var i = 0; i < names.Count; i++)
        {
            if (_health.FaultOf(i) is { } kind)
                faults.Add(new(kind, names[i]));
            if (_confirmer?.Copies.ReportedOriginal(i) is { } original)
                faults.Add(new(TelemetryFaultKind.Copy, names[i], names[original]));
            if (_confirmer?.Lags.ReportedLag(i) is var (other, scans))
                faults.Add(new(TelemetryFaultKind.Lag, names[i], names[other], Math.Round(scans * options.ScanSeconds, 6)));
        }
        (_result.Faults, _listedRevision) = (faults.AsReadOnly(), FaultRevision);
    }
}
