using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The test for a shared job: two tags whose residuals match, at some delay, better than those of independent loads would.
/// It screens all pairs, and weighs the evidence of the most promising few.
/// </summary>
internal sealed class MatchTest : IEpisodeTest
{
    /// <summary>
    /// Fitted: a screened pair may still gain from a half tick of delay, so it needs only this share of the threshold.
    /// </summary>
    private const double LeastPromise = 0.27;

    /// <summary>Derived: peak to peak over deviation is 2 for an even square wave, and more for any other shape.</summary>
    private const double Crest = 2;

    /// <summary>Chosen: how many nominations are examined closely at a tick.</summary>
    private const int ShortlistLength = 4;

    private readonly GroupSignals _group;
    private readonly MatchSchedule _schedule;
    private readonly PairSearch _search;
    private readonly Bars _quietBars;
    private readonly Bars _loudBars;
    private readonly PairEvidence _evidence;
    private readonly Dictionary<int, double> _thresholds;
    private readonly int[] _candidates;
    private readonly List<(Nomination Pair, double Promise)> _shortlist = new(ShortlistLength + 1);
    private bool _barsKnowDelays;
    private double _sweepEvidence;
    private double _lastSweepEvidence;

    public MatchTest(GroupSignals group, MatchSchedule schedule)
    {
        var tags = group.Tags.Length;
        var pairNats = Math.Log(tags * (tags - 1) / 2.0);
        _group = group;
        _schedule = schedule;
        _search = new PairSearch(group.Tags, schedule.Windows);
        _quietBars = new Bars(schedule.Windows.Length);
        _loudBars = new Bars(schedule.Windows.Length);
        _evidence = new PairEvidence(group, schedule.FollowerNats);
        _thresholds = schedule.Windows.ToDictionary(window => window, window => group.Threshold(pairNats + schedule.ExtraNats(window)));
        _candidates = new int[tags];
        SetBars();
    }

    public double Evidence => Math.Max(_sweepEvidence, _lastSweepEvidence);

    /// <summary>The threshold of the shortest window, in nats.</summary>
    public double HighestThreshold => _thresholds[_schedule.Windows[0]];

    public Finding? Run()
    {
        if (_group.Tick % _schedule.Interval == 0)
        {
            _lastSweepEvidence = _schedule.Interval > 1 ? _sweepEvidence : 0;
            _sweepEvidence = 0;
        }
        if (_barsKnowDelays != _group.Delays.HasLearned)
            SetBars();

        // An episode that was there from the start is raised as the alarm is armed, and not a sweep later.
        var interval = _group.IsJustArmed ? 1 : _schedule.Interval;
        _shortlist.Clear();
        Screen(onlyLoud: false, interval);
        if (_schedule.FollowsLoudTags)
            Screen(onlyLoud: true, interval: 1);

        foreach (var (pair, _) in _shortlist)
        {
            var threshold = _thresholds[pair.Window];
            var evidence = _evidence.Nats(pair, threshold) / threshold;
            if (evidence >= 1 && !_group.Copies.IsCopy(pair.Late) && !_group.Copies.IsCopy(pair.Early))
                return new Finding(FindingSource.Match, [new(pair.Late, 0), new(pair.Early, _evidence.Lead)], pair.Window, evidence);
            _sweepEvidence = Math.Max(_sweepEvidence, evidence < 1 ? evidence : 0);
        }
        return null;
    }

    public void Transfer(StateCodec state)
    {
        _sweepEvidence = state.Field(_sweepEvidence);
        _lastSweepEvidence = state.Field(_lastSweepEvidence);
    }

    private void SetBars()
    {
        _barsKnowDelays = _group.Delays.HasLearned;
        SetBars(_quietBars, PairEvidence.LeastQuietShare);
        SetBars(_loudBars, PairEvidence.LeastShare);
    }

    /// <summary>A correlation r in n samples has about 1 - n/2 ln(1 - r²) nats; the bars turn that around.</summary>
    private void SetBars(Bars bars, double share)
    {
        var delayNats = _barsKnowDelays ? 0 : new DelayPrior(0, 0, _group.Delays.Reach).NearNats;
        for (var w = 0; w < _schedule.Windows.Length; w++)
        {
            var window = _schedule.Windows[w];
            float BarOf(double nats) => (float)(1 - Math.Exp(-2 * (share * nats - 1) / window));
            bars.Plain[w] = BarOf(_thresholds[window]);
            bars.Delayed[w] = BarOf(_thresholds[window] + delayNats);
        }
    }

    private void Screen(bool onlyLoud, int interval)
    {
        var count = 0;
        for (var tag = 0; tag < _candidates.Length; tag++)
        {
            var signal = _group.Tags[tag];
            if (!_group.Copies.IsCopy(tag) && (!onlyLoud || signal.Loudness.IsLoudNow(signal.Residuals)))
                _candidates[count++] = tag;
        }
        if (count < 2)
            return;

        _search.Bars = onlyLoud ? _loudBars : _quietBars;
        for (var batch = (int)(_group.Tick % interval); batch < PairSearch.BatchesOf(count); batch += interval)
        {
            foreach (var pair in _search.Run(_candidates.AsSpan(0, count), batch, _group.Delays.LongestLag, _group))
                Consider(pair);
        }
    }

    /// <summary>Keeps the most promising nominations, best first.</summary>
    private void Consider(Nomination pair)
    {
        foreach (var (listed, _) in _shortlist)
        {
            if (listed == pair)
                return;
        }
        Span<float> late = stackalloc float[pair.Window];
        Span<float> early = stackalloc float[pair.Window];
        Link.Read(_group.Tags[pair.Late].Residuals, 0, late);
        Link.Read(_group.Tags[pair.Early].Residuals, pair.Lag, early);
        var match = Match.Of(late, early);
        var threshold = _thresholds[pair.Window];
        var cost = _group.Delays.PriorOf(pair.Early, pair.Late, 0).Cost(pair.Lag);
        var hope = (match.RoughNats() - cost) / threshold;
        if (hope < LeastPromise || _group.Copies.TryMarkEither(pair.Late, pair.Early, pair.Lag))
            return;

        // Redundancy only lowers the promise, and is dear to work out.
        if (_shortlist.Count == ShortlistLength && hope <= _shortlist[^1].Promise)
            return;
        var promise = (match.RoughNats(Match.Redundancy(late, early, match.Correlation)) - cost) / threshold;
        if (promise < LeastPromise || IsVoltage(pair))
            return;
        var place = _shortlist.Count;
        while (place > 0 && _shortlist[place - 1].Promise < promise)
            place--;
        _shortlist.Insert(place, (pair, promise));
        if (_shortlist.Count > ShortlistLength)
            _shortlist.RemoveAt(ShortlistLength);
    }

    /// <summary>
    /// Whether the swing that the pair shares, the root of their covariance, is no more than voltage would cause.
    /// </summary>
    private bool IsVoltage(Nomination pair)
    {
        Span<float> late = stackalloc float[pair.Window];
        Span<float> early = stackalloc float[pair.Window];
        _group.Tags[pair.Late].ReadSwings(0, late);
        _group.Tags[pair.Early].ReadSwings(pair.Lag, early);
        var covariance = Math.Abs(TensorPrimitives.Dot<float>(late, early)) / pair.Window;
        return Crest * Crest * covariance < _group.VoltageMw(pair.Late) * _group.VoltageMw(pair.Early);
    }
}
