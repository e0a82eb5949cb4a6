namespace OpcSyncIndex.Detection;

/// <summary>
/// Measures how well each tag matches others by chance: at delays so distant that no shared job is behind it. Where
/// that has lately come near the threshold, the formula overrates the tag's matches, and they are discounted.
/// </summary>
internal sealed class ChanceMatches
{
    /// <summary>
    /// A delay is distant from this many ticks on. Each sweep tries others, as far as the tags' past reaches.
    /// </summary>
    private const int NearestLag = 24;
    private const int DistinctOffsets = 13;

    /// <summary>The tag of this rank stands for a group that has twice as many or more.</summary>
    private const int GroupRank = 5;

    /// <summary>About as long as a job runs.</summary>
    private const double MemorySeconds = 4 * 3600;

    private readonly Rung _rung;
    private readonly int[] _windows;
    private readonly double[] _thresholds;
    private readonly PairSearch _search;
    private readonly int _sweepTicks;
    private readonly int _offsets;
    private readonly int[] _candidates;

    /// <summary>For each tag, its best chance match of late, over the threshold.</summary>
    private readonly float[] _best;

    /// <summary>The same for the group. One or two odd pairs do not speak for it.</summary>
    private float _groupBest;

    public ChanceMatches(Rung rung, int[] windows, double[] thresholds, int sweepTicks)
    {
        _rung = rung;
        _windows = [.. windows.Where(window => window + NearestLag < rung.WindowTicks)];
        _thresholds = thresholds;
        var leastNats = thresholds.Take(_windows.Length).Select(nats => nats / rung.Tuning.ChanceFactor);
        _search = new PairSearch(rung, _windows, leastNats);
        _sweepTicks = sweepTicks;
        _offsets = Math.Clamp((rung.WindowTicks - _windows[^1] - NearestLag) / PairSearch.Lanes, 1, DistinctOffsets);
        _candidates = new int[rung.Signals.Length];
        _best = new float[rung.Signals.Length];
    }

    /// <summary>The factor, 1 or more, by which a match of two tags is overrated.</summary>
    public double Overrating(Nomination pair) =>
        Math.Max(1, Math.Max(_rung.Tuning.ChanceFactor * BestOf(pair), _rung.Tuning.GroupChanceFactor * _groupBest));

    /// <summary>Takes this tick's turn of a sweep over the pairs that are in no episode.</summary>
    public void Learn()
    {
        var (sweep, firstBatch) = Math.DivRem(_rung.Tick, _sweepTicks);
        if (firstBatch >= PairSearch.BatchesOf(_candidates.Length) || !_rung.IsArmed)
            return;
        var count = 0;
        var kept = firstBatch > 0 ? 1 : (float)Math.Exp(-_sweepTicks * _rung.TickSeconds / MemorySeconds);
        for (var tag = 0; tag < _best.Length; tag++)
        {
            // A steady job that is really shared matches at distant delays too.
            var isFree = _rung.Signals[tag].Learning == Learning.Everything;
            _best[tag] *= isFree ? kept : 0;
            if (isFree)
                _candidates[count++] = tag;
        }

        var firstLag = NearestLag + (int)(sweep % _offsets) * PairSearch.Lanes;
        var lastLag = firstLag + PairSearch.Lanes - 1;
        for (var batch = (int)firstBatch; count >= 2 && batch < PairSearch.BatchesOf(count); batch += _sweepTicks)
        {
            foreach (var pair in _search.Run(_candidates.AsSpan(0, count), batch, firstLag, lastLag))
                Take(pair);
        }
        if (firstBatch == 0)
            RankTags();
    }

    public void Clear()
    {
        Array.Clear(_best);
        _groupBest = 0;
    }

    public void Transfer(StateCodec state)
    {
        state.Fields(_best);
        _groupBest = state.Field(_groupBest);
    }

    private float BestOf(Nomination pair) => Math.Min(_best[pair.Late], _best[pair.Early]);

    private void RankTags()
    {
        if (_best.Length < 2 * GroupRank)
            return;
        Span<float> sorted = stackalloc float[_best.Length];
        _best.CopyTo(sorted);
        sorted.Sort();
        _groupBest = sorted[^GroupRank];
    }

    private void Take(Nomination pair)
    {
        var threshold = _thresholds[_windows.AsSpan().IndexOf(pair.Window)];
        var enough = threshold * Math.Max(1 / _rung.Tuning.ChanceFactor, BestOf(pair));
        if (_rung.Signals[pair.Early].FreshTicks < pair.Window + pair.Lag)
            return;
        if (PairEvidence.Glimpse(_rung, pair, delayNats: 0).WithUsualRedundancy(_rung, pair).Nats(_rung) < enough)
            return;

        var link = PairEvidence.LinkOf(_rung, pair, new DelayPrior(pair.Lag, pair.Lag, Reach: 0), enough);
        var evidence = (float)(link.Nats(_rung) / threshold);
        _best[pair.Late] = Math.Max(_best[pair.Late], evidence);
        _best[pair.Early] = Math.Max(_best[pair.Early], evidence);
    }
}
