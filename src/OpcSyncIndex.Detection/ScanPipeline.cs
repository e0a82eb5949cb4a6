namespace OpcSyncIndex.Detection;

/// <summary>The steps of one scan, in order, and everything that they remember.</summary>
internal sealed class ScanPipeline
{
    private readonly IReadOnlyList<string> _names;
    private readonly DetectorOptions _options;
    private readonly TagHealth _health;
    private readonly SwingMeter _swing;
    private readonly Detrender _detrender;
    private readonly CovarianceWindow _window;
    private readonly IndexCusum _cusum;
    private readonly EpisodeLedger _episodes;
    private readonly Confirmer? _confirmer;
    private readonly BandReading[] _bands;
    private readonly ViolationLedger _violations;
    private readonly ScanResult _result;
    private int _refillScans;
    private int _listedRevision;

    public ScanPipeline(
        IReadOnlyList<string> names,
        DetectorOptions options,
        IReadOnlyList<double>? frozenSeconds,
        double[] limits,
        IReadOnlyList<FrequencyBand> bands)
    {
        _names = names;
        _options = options;
        Outages = new OutageTable(names);
        _health = new TagHealth(names.Count, options.ScanSeconds, frozenSeconds);
        _swing = new SwingMeter(names.Count, options);
        _detrender = new Detrender(names.Count, options);
        _window = new CovarianceWindow(names.Count, options.WindowScans);
        _cusum = new IndexCusum(options);
        _episodes = new EpisodeLedger(names);
        if (options.Method == DetectionMethod.Confirmed)
            _confirmer = new Confirmer(names.Count, options, Tuning.AsBuilt, _episodes);
        _bands = [.. bands.Select(band => new BandReading(band, options.ScanSeconds, names.Count))];
        _violations = new ViolationLedger(names, limits, _bands);
        _result = new ScanResult(names.Count) { CusumThreshold = options.CusumThreshold, Bands = _bands };
    }

    public OutageTable Outages { get; }

    public DateTime? LastScanTime { get; private set; }

    public IReadOnlyList<Episode> OpenEpisodes => _episodes.Open;

    private bool IsInEpisode => _episodes.Open.Count > 0;

    public ScanResult Process(DateTime time, ReadOnlySpan<double> input)
    {
        var periods = (time - LastScanTime)?.TotalSeconds / _options.ScanSeconds ?? 1;
        if (Math.Abs(periods - 1) > 0.5)
            SkipScans(Math.Max(1, (long)Math.Round(periods) - 1));
        LastScanTime = time;
        _result.Time = time;
        _episodes.ForgetEnded();
        var wasInEpisode = IsInEpisode;

        var healthChanged = Outages.Advance(time);
        healthChanged |= _health.Screen(input, Outages.IsOut, _result.Power);
        _result.Outages = Outages;
        _result.Movement.Add(_result.Time, _result.Power, _options);
        LeaveOutOfService();
        CheckLimits();
        var good = Aggregate();
        if (good < 2)
            PassOver();
        else
            Detect(isWhole: good == Outages.InService);
        Outages.GiveBack(_result.Power);

        if (healthChanged || _listedRevision != (_confirmer?.FaultRevision ?? 0))
            ListFaults();
        _result.Baseline = _cusum.Baseline;
        _result.Cusum = _cusum.Sum;
        ListEpisodes(wasInEpisode);
        return _result;
    }

    public void Recalibrate()
    {
        _detrender.Recalibrate();
        _cusum.Recalibrate();
        _confirmer?.Recalibrate();
    }

    public void Transfer(StateCodec state)
    {
        RequireSameGroup(state);
        LastScanTime = state.Field(LastScanTime);
        _refillScans = state.Field(_refillScans);
        _health.Transfer(state);
        _swing.Transfer(state);
        _detrender.Transfer(state);
        _window.Transfer(state);
        _cusum.Transfer(state);
        if (state.Format == 1)
        {
            Format1.ReadEpisode(state, _names, _episodes);
        }
        else
        {
            _result.Movement.Transfer(state);
            _violations.Transfer(state);
            _episodes.Transfer(state);
        }
        if (_confirmer is not null)
            Transfer(state, _confirmer);
        if (state.Format >= 3)
            SavedBands.Transfer(state, _bands, _violations, _options.ScanSeconds, _names.Count);
        if (state.IsLoading)
            ListFaults();
    }

    private void Transfer(StateCodec state, Confirmer confirmer)
    {
        if (state.Format == StateCodec.CurrentFormat)
        {
            confirmer.Transfer(state);
            return;
        }
        if (state.Format == 1)
            Format1.ReadConfirmer(state, confirmer);
        else
            Format2.ReadConfirmer(state, confirmer);
        Inheritance.Reopen(confirmer, _episodes.Open, _names, LastScanTime.GetValueOrDefault());
    }

    private void RequireSameGroup(StateCodec state)
    {
        state.Require(_names.Count);
        foreach (var name in _names)
        {
            state.Require(name.Length);
            foreach (var letter in name)
                state.Require(letter);
        }
        state.Require((int)_options.Method);
        state.Require(BitConverter.DoubleToInt64Bits(_options.ScanSeconds));
        state.Require(_options.DetrendScans);
        state.Require(_options.BaselineScans);
        state.Require(_options.WindowScans);
        state.SkipInFormat1(sizeof(int));
    }

    private void SkipScans(long missedScans)
    {
        Interrupt(missedScans);
        foreach (var band in _bands)
            band.Skip(missedScans);
    }

    private void Interrupt(long missedScans)
    {
        _swing.Interrupt();
        _detrender.Interrupt();
        _confirmer?.Skip(missedScans);
        _refillScans = _options.WindowScans;
    }

    private void LeaveOutOfService()
    {
        Outages.Withhold(_result.Power);
        for (var tag = 0; Outages.List.Count > 0 && tag < _names.Count; tag++)
        {
            if (Outages.IsOut[tag])
                _detrender.Retire(tag);
        }
    }

    private void CheckLimits()
    {
        foreach (var band in _bands)
            band.Add(_result.Power);
        _violations.Add(_result.Time, _result.Power, _result.Movement, Outages, _options);
        _result.OpenViolations = _violations.Open;
        _result.EndedViolations = _violations.Ended;
    }

    /// <summary>Sums the good tags, and returns their number.</summary>
    private int Aggregate()
    {
        var good = 0;
        var sum = 0.0;
        foreach (var power in _result.Power)
        {
            if (double.IsNaN(power))
                continue;
            good++;
            sum += power;
        }
        _result.AggregatePower = good < 2 ? double.NaN : sum;
        _result.AggregateSwing = good < 2 ? double.NaN : _swing.Add(_result.Power);
        return good;
    }

    private void PassOver()
    {
        Interrupt(missedScans: 1);
        ClearIndex();
        _result.Quality = ScanQuality.Bad;
        _result.State = DetectorState.NoData;
        _result.Evidence = double.NaN;
    }

    private void Detect(bool isWhole)
    {
        ComputeIndex();
        var isArmed = _confirmer is null ? DecideByCusum() : DecideByEvidence(_confirmer);
        var isGood = isWhole && !_detrender.SpansGap;
        _result.Quality = isGood ? ScanQuality.Good : ScanQuality.Uncertain;
        if (isArmed)
            _result.State = isGood ? DetectorState.Monitoring : DetectorState.Degraded;
        else
            _result.State = DetectorState.Learning;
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
        _result.ReserveImpact = _options.ReserveFactor * Math.Max(0, together - independent);
    }

    private void ClearIndex()
    {
        _result.HasIndex = false;
        _result.SynchronizationIndex = double.NaN;
        _result.CorrelationIndex = double.NaN;
        _result.CoincidenceFactor = double.NaN;
        _result.ReserveImpact = double.NaN;
        Array.Fill(_result.Shares, double.NaN);
    }

    /// <summary>
    /// Moves the CUSUM on, and says whether it is past calibration. It rests while the window spans a gap of the whole
    /// group.
    /// </summary>
    private bool UpdateCusum()
    {
        if (!_cusum.IsCalibrated)
        {
            var isNormal = _result.HasIndex && _window.CorrelationsWithin(IndexCusum.NormalCorrelation);
            _cusum.Calibrate(_result.SynchronizationIndex, isNormal);
            return false;
        }
        if (_result.HasIndex && _refillScans == 0)
            _cusum.Add(_result.SynchronizationIndex, IsInEpisode);
        return true;
    }

    private bool DecideByCusum()
    {
        var isArmed = UpdateCusum();
        _result.Evidence = isArmed ? _cusum.Sum / _options.CusumThreshold : double.NaN;
        if (!isArmed || !_result.HasIndex)
            return isArmed;
        if (!IsInEpisode && _cusum.Sum > _options.CusumThreshold)
            _episodes.Begin(_result.Time);
        if (!IsInEpisode)
            return true;
        _episodes.DescribeByIndex(_result, leastShare: 1.0 / _detrender.Included);
        if (_cusum.Sum == 0)
            _episodes.End(_episodes.Open[0].Start, _result.Time);
        return true;
    }

    private bool DecideByEvidence(Confirmer confirmer)
    {
        UpdateCusum();
        confirmer.Add(_result.Time, _result.Power, Outages.List.Count > 0 ? Outages : null);
        _episodes.RaisePeakIndex(_result.SynchronizationIndex);
        _result.Evidence = confirmer.IsArmed ? confirmer.Evidence : double.NaN;
        return confirmer.IsArmed;
    }

    private void ListEpisodes(bool wasInEpisode)
    {
        _result.OpenEpisodes = _episodes.Open;
        _result.EndedEpisodes = _episodes.Ended;
        _result.EpisodeActive = IsInEpisode;
        _result.Episode = (IsInEpisode ? _episodes.Open : _episodes.Ended) is [.., var newest] ? newest : null;
        if (IsInEpisode == wasInEpisode)
            _result.Transition = EpisodeTransition.None;
        else
            _result.Transition = IsInEpisode ? EpisodeTransition.Raised : EpisodeTransition.Cleared;
    }

    private void ListFaults()
    {
        var found = (_confirmer?.ListFaults() ?? [])
            .Where(fault => !Outages.IsExcused(fault.Tag) && !Outages.IsExcused(fault.Other))
            .ToLookup(fault => fault.Tag);
        var faults = new List<TelemetryFault>();
        for (var tag = 0; tag < _names.Count; tag++)
        {
            if (_health.FaultOf(tag) is { } kind)
                faults.Add(new TelemetryFault(kind, _names[tag]));
            foreach (var fault in found[tag])
                faults.Add(new TelemetryFault(fault.Kind, _names[tag], _names[fault.Other], fault.Seconds));
        }
        _listedRevision = _confirmer?.FaultRevision ?? 0;
        if (!faults.SequenceEqual(_result.Faults))
            _result.Faults = faults.AsReadOnly();
    }
}
