namespace OpcSyncIndex.Detection;

/// <summary>The alarm of <see cref="DetectionMethod.Confirmed"/>: runs the two tests, and keeps the episode's members.</summary>
internal sealed class Confirmer
{
    public const int ScansToArm = 100;

    /// <summary>An episode that is found this early was there from the start, and is all that its members' predictors have seen.</summary>
    private const int YoungScans = ScansToArm + 24;

    private readonly DetectorOptions _options;
    private readonly Whitener _whitener;
    private readonly WindowProfiles _profiles;
    private readonly CorrelationTest _correlation;
    private readonly StepTest _steps;
    private readonly Release _release;
    private readonly bool[] _members, _certain, _following;
    private readonly double[] _summedChanges;
    private int _scans;
    private bool _isOpen;
    private double _peak;

    public Confirmer(int tags, DetectorOptions options)
    {
        // One false alarm is tolerated in this many scans; each test adds the number of ways in which it can be lucky.
        var logChances = Math.Log(86400 / options.ScanSeconds / options.FalseAlarmsPerDay);
        (_options, _whitener, _profiles) = (options, new Whitener(tags), new WindowProfiles(tags));
        Copies = new CopyWatch(tags, _whitener);
        Lags = new LagWatch(tags, options.ScanSeconds, _whitener.Surprises, Copies);
        _correlation = new CorrelationTest(tags, _whitener.Surprises, _profiles, Copies, logChances);
        _steps = new StepTest(tags, options.ScanSeconds, _whitener, Copies, logChances);
        _release = new Release(options.ScanSeconds, _whitener, _profiles);
        (_members, _certain, _following, Shares) = (new bool[tags], new bool[tags], new bool[tags], new double[tags]);
        _summedChanges = new double[Math.Clamp((int)(options.SwingSeconds / options.ScanSeconds), 16, TagHistory.Scans)];
    }

    public CopyWatch Copies { get; }

    public LagWatch Lags { get; }

    public bool IsArmed => _scans >= ScansToArm;

    /// <summary>The stronger test's evidence over its threshold.</summary>
    public double Evidence { get; private set; }

    /// <summary>The peak-to-peak of the members' summed load over the last scans.</summary>
    public double SwingMw { get; private set; }

    /// <summary>Whether this scan changed <see cref="Shares"/>.</summary>
    public bool HasNewShares { get; private set; }

    /// <summary>Each member's share of the members' summed movement; zero for the others.</summary>
    public double[] Shares { get; }

    public void Interrupt()
    {
        _whitener.Interrupt();
        _correlation.Forget();
        _release.Interrupt();
    }

    /// <summary>Takes a scan, and says whether an episode is open after it.</summary>
    public bool Add(ReadOnlySpan<double> power)
    {
        _scans = Math.Min(_scans + 1, YoungScans);
        _whitener.Add(power, _members);
        if (_scans == SteadyClocks.Scans)
        {
            foreach (var tag in SteadyClocks.Find(_whitener.Changes, power.Length))
                _whitener.Unlearn(tag);
        }
        Copies.Follow();
        _profiles.Update(_whitener.Changes, _whitener.Surprises, _members);
        var (correlation, step) = (_correlation.Run(), _steps.Run(_members));
        Lags.Survey();
        (Evidence, HasNewShares) = (Math.Max(Math.Max(correlation, step), _correlation.StandingEvidence), false);
        if (!IsArmed || !(_isOpen || correlation >= 1 || step >= 1))
            return false;

        var named = Name(correlation, step);
        SwingMw = MeasureSwing();
        if (!_isOpen && SwingMw < _options.MinimumSwingMw)
            return Close();
        if (named)
            Apportion();
        for (var i = 0; _scans < YoungScans && i < _members.Length; i++)
        {
            if (_members[i])
                _whitener.Unlearn(i);
        }

        if (!_isOpen)
            _release.Begin(correlation >= 1 ? (_correlation.Correlation, _correlation.WindowScans) : (1, 0));
        else if (_release.IsOver(_members, Evidence) && step < 1)
            return Forget();
        if (step >= 1)
            _release.Step(_members, _steps.Reach);
        return _isOpen = true;
    }

    public void Transfer(StateCodec state)
    {
        state.Value(ref _scans);
        state.Value(ref _isOpen);
        state.Value(ref _peak);
        state.Values<bool>(_members);
        state.Values<bool>(_certain);
        state.Values<bool>(_following);
        _whitener.Transfer(state);
        _profiles.Transfer(state);
        _correlation.Transfer(state);
        _steps.Transfer(state);
        _release.Transfer(state);
        Copies.Transfer(state);
        Lags.Transfer(state);
    }

    /// <summary>
    /// The members are the tags that followed the core when the evidence was at its highest, and those that were ever beyond doubt.
    /// Says whether they were judged anew.
    /// </summary>
    private bool Name(double correlation, double step)
    {
        var changed = correlation >= 1 && correlation > _peak;
        if (changed)
        {
            _peak = correlation;
            _correlation.Name(_following);
        }
        for (var i = 0; i < _members.Length; i++)
        {
            _certain[i] |= _correlation.IsCertain(i) || (step >= 1 && _steps.IsMember(i, joinsLate: _release.Age > 2 && _isOpen));
            var member = _certain[i] || _following[i];
            changed |= member != _members[i];
            _members[i] = member;
        }
        return changed;
    }

    private double MeasureSwing()
    {
        Array.Clear(_summedChanges);
        for (var i = 0; i < _members.Length; i++)
        {
            for (var age = 0; _members[i] && age < _summedChanges.Length; age++)
                _summedChanges[age] += _whitener.Changes[i, age];
        }
        double level = 0, lowest = 0, highest = 0;
        foreach (var change in _summedChanges)
        {
            level += change;
            (lowest, highest) = (Math.Min(lowest, level), Math.Max(highest, level));
        }
        return highest - lowest;
    }

    /// <summary>Splits the variance of the summed changes by each member's covariance with it. No member's share is quite nothing.</summary>
    private void Apportion()
    {
        var total = 0.0;
        for (var i = 0; i < Shares.Length; i++)
        {
            var covariance = 0.0;
            for (var age = 0; _members[i] && age < _summedChanges.Length; age++)
                covariance += _whitener.Changes[i, age] * _summedChanges[age];
            total += Shares[i] = _members[i] ? Math.Max(covariance, 1e-6 * SwingMw * SwingMw + 1e-100) : 0;
        }
        for (var i = 0; i < Shares.Length; i++)
            Shares[i] /= total;
        HasNewShares = true;
    }

    /// <summary>The long windows still hold the episode that has ended, and must not raise it again.</summary>
    private bool Forget()
    {
        for (var i = 0; i < _members.Length; i++)
        {
            if (_members[i])
                _profiles.Forget(i);
        }
        _correlation.Forget();
        Evidence = 0;
        return Close();
    }

    private bool Close()
    {
        Array.Clear(_members);
        Array.Clear(_certain);
        Array.Clear(_following);
        _peak = 0;
        return _isOpen = false;
    }
}
