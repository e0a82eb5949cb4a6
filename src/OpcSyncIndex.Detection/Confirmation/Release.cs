namespace OpcSyncIndex.Detection;

/// <summary>
/// Decides when an episode is over: a CUSUM of how far its members' agreement falls short of half of what it has been. A strong episode
/// is thus released soon after it ends, and a weak one does not chatter.
/// </summary>
internal sealed class Release(double scanSeconds, Whitener whitener, WindowProfiles profiles)
{
    private const double Limit = 5, WeakestAgreement = 0.4, StrongestAgreement = 0.85;
    private const int MemoryScans = 60, LastingScans = 150, LongestDipScans = 60, LongestBlindScans = 300;

    // At a fast scan one phase of a clock lasts many scans, so each of them counts for less.
    private readonly double _pace = Math.Clamp(scanSeconds, 0.25, 1);
    private Progress _now;

    /// <summary>Scans since the episode began, while it is young.</summary>
    public int Age => _now.Age;

    /// <summary>Starts on an episode. One that took long to see gets longer to show itself again.</summary>
    public void Begin((double Correlation, int Scans) core) => _now = new Progress { Agreement = core.Correlation, Lull = core.Scans / 24.0 };

    /// <summary>Starts the count again at a common step. A dip or rise then lasts until the load is halfway back, or has become the new level.</summary>
    public void Step(ReadOnlySpan<bool> members, int reach)
    {
        var step = 0.0;
        for (var age = 0; age < reach; age++)
            step += SummedChange(members, age);
        var isReturn = _now.SinceStep > 0 && step * _now.Step < 0;
        _now.Doubt = _now.Deepest = 0;

        // Within a short episode, a step is as likely the last edge of its clock as the start of a dip.
        if (!isReturn && (_now.Age <= reach || _now.Age == LastingScans))
            (_now.Step, _now.Displacement, _now.SinceStep) = (step, step, 1);
    }

    /// <summary>After a gap the windows must refill before a lack of evidence means anything.</summary>
    public void Interrupt() => _now.ScansWithoutEvidence = -TagHistory.Scans;

    /// <summary>Takes a scan, and says whether the episode is over.</summary>
    public bool IsOver(ReadOnlySpan<bool> members, double evidence)
    {
        _now.Age = Math.Min(_now.Age + 1, LastingScans);
        var (agreement, loudness) = Agreement(members);
        if (double.IsNaN(agreement))
            return ++_now.BlindScans > LongestBlindScans;
        _now.BlindScans = 0;
        _now.ScansWithoutEvidence = evidence < 0.5 ? _now.ScansWithoutEvidence + 1 : 0;

        if (_now.SinceStep > 0)
        {
            _now.Displacement += SummedChange(members, 0);
            _now.SinceStep = _pace * _now.SinceStep < LongestDipScans ? _now.SinceStep + 1 : 0;
            if (_now.Displacement / _now.Step > 0.5)
                return false;
            _now.Displacement = double.NaN;
        }

        // Members that hardly move have little chance to agree.
        var weight = _pace * Math.Clamp(2 * loudness, 0.3, 1);
        var usual = Math.Clamp(_now.Agreement, WeakestAgreement, StrongestAgreement);
        _now.Doubt = Math.Max(0, _now.Doubt + weight * usual * (usual / 2 - agreement));
        _now.Agreement += (agreement - _now.Agreement) / (_now.Doubt == 0 ? MemoryScans : 4 * MemoryScans);

        // A slow clock leaves lulls between its edges. Each lull that the episode has come back from makes the release more patient,
        // as does an episode that has lasted: it has had, and will have, more chances of a lull.
        _now.Deepest = Math.Max(_now.Deepest, _now.Doubt);
        if (_now.Doubt == 0)
            _now.Lull = Math.Max(_now.Lull, _now.Deepest);
        var patience = Math.Clamp(2 * _now.Lull - 1, _now.Age == LastingScans ? Limit / 2 : 0, 3 * Limit);
        return _now.Doubt > Limit + patience || _pace * _now.ScansWithoutEvidence > MemoryScans;
    }

    public void Transfer(StateCodec state) => state.Value(ref _now);

    private double SummedChange(ReadOnlySpan<bool> members, int age)
    {
        var sum = 0.0;
        for (var i = 0; i < members.Length; i++)
            sum += members[i] ? whitener.Changes[i, age] : 0;
        return sum;
    }

    /// <summary>The members' mean pairwise correlation in the shortest window; NaN while fewer than two of them fill it. And their mean loudness.</summary>
    private (double Agreement, double Loudness) Agreement(ReadOnlySpan<bool> members)
    {
        var window = profiles.Windows[0];
        Span<float> sum = stackalloc float[window.Length];
        var (present, moving, loudness) = (0, 0, 0.0);
        for (var i = 0; i < members.Length; i++)
        {
            if (!members[i] || whitener.Run(i) < window.Length)
                continue;
            (present, moving) = (present + 1, moving + (window.InverseNorm[i] > 0 ? 1 : 0));
            loudness += profiles.Loudness(i, window);
            for (var age = 0; age < sum.Length; age++)
                sum[age] += (whitener.Surprises[i, age] - window.Mean[i]) * window.InverseNorm[i];
        }
        var squares = 0.0;
        foreach (var value in sum)
            squares += value * value;
        return (present < 2 ? double.NaN : moving < 2 ? 0 : (squares - moving) / (moving * (moving - 1.0)), loudness / present);
    }

    private struct Progress
    {
        public double Agreement, Doubt, Deepest, Lull, Step, Displacement;
        public int Age, ScansWithoutEvidence, SinceStep, BlindScans;
    }
}
