namespace OpcSyncIndex.Detection;

/// <summary>
/// The test for a shared job: two tags whose residuals match, at some delay, better than those of independent loads
/// would. It screens all pairs, and weighs the evidence of the most promising few.
/// </summary>
internal sealed class MatchTest : IEpisodeTest
{
    /// <summary>Each window is about a third longer than the last, so none is far from an episode's age.</summary>
    private static readonly int[] ShortWindows = [8, 10, 12, 16, 20, 26, 34, 48];
    private static readonly int[] LongWindows = [64, 96, 128, 192, 256, 384, Rung.MostWindowTicks];

    /// <summary>
    /// The work grows with the square of the tags, so a sweep over all pairs takes a tick for each so many.
    /// </summary>
    private const int TagsPerShortSweepTick = 4;
    private const int LeastShortSweepTicks = 2;

    /// <summary>Long windows change slowly. Their sweep takes a tick for each tag, and no fewer than these.</summary>
    private const int LeastLongSweepTicks = 16;

    /// <summary>Chance is measured in sweeps that take this many times as long.</summary>
    private const int SweepsPerChanceSweep = 3;

    /// <summary>Chance matches best in windows of about this length, which hold a few iterations of a job.</summary>
    private const double RiskiestWindow = 40;

    /// <summary>
    /// Between sweeps, only tags with this multiple of their usual power in so many ticks are compared.
    /// </summary>
    private const float LoudGain = 1.8f;
    private const int LoudTicks = 12;

    /// <summary>How many nominations are examined closely at a tick.</summary>
    private const int ShortlistLength = 4;

    private readonly int[] _windows;
    private readonly int _sweepTicks;
    private readonly bool _followsLoudTags;
    private readonly double[] _thresholds;
    private readonly PairSearch _search;
    private readonly ChanceMatches _chance;
    private readonly int[] _candidates;
    private readonly List<(Nomination Pair, double Promise)> _shortlist = new(ShortlistLength + 1);
    private double _sweepEvidence;
    private double _lastSweepEvidence;

    private MatchTest(Rung rung, int[] windows, int sweepTicks, bool followsLoudTags)
    {
        Rung = rung;
        _windows = [.. windows.Where(window => window <= rung.WindowTicks)];
        _sweepTicks = sweepTicks;
        _followsLoudTags = followsLoudTags;
        _thresholds = Array.ConvertAll(_windows, ThresholdFor);
        _search = new PairSearch(rung, _windows, _thresholds.Select(nats => PairEvidence.LeastShare * nats));

        // How far the formula overrates a match does not depend on the budget, so that is judged at one alarm a day.
        var daily = Array.ConvertAll(_thresholds, nats => nats + Math.Log(rung.Group.Options.FalseAlarmsPerDay));
        _chance = new ChanceMatches(rung, _windows, daily, SweepsPerChanceSweep * sweepTicks);
        _candidates = new int[rung.Signals.Length];
    }

    public Rung Rung { get; }

    public double Evidence => Math.Max(_sweepEvidence, _lastSweepEvidence);

    /// <summary>The test on short windows, for a strong job, and that on long ones, for a faint job.</summary>
    public static IEnumerable<MatchTest> AllOn(Rung rung)
    {
        var tags = rung.Signals.Length;
        var shortSweepTicks = Math.Max(LeastShortSweepTicks, tags / TagsPerShortSweepTick);
        yield return new(rung, ShortWindows, shortSweepTicks, followsLoudTags: true);
        yield return new(rung, LongWindows, Math.Max(LeastLongSweepTicks, tags), followsLoudTags: false);
    }

    public void Run(List<Finding> findings)
    {
        if (Rung.Tick % _sweepTicks == 0)
        {
            _lastSweepEvidence = _sweepEvidence;
            _sweepEvidence = 0;
        }
        _chance.Learn();

        // An episode that was there from the start is raised as the alarm is armed, and not a sweep later.
        _shortlist.Clear();
        Screen(onlyLoud: false, Rung.SeenTicks == Rung.TicksToArm ? 1 : _sweepTicks);
        if (_followsLoudTags)
            Screen(onlyLoud: true, sweepTicks: 1);
        if (!Rung.IsArmed)
            return;

        foreach (var (pair, _) in _shortlist)
        {
            if (Rung.Group.Copies.IsCopy(pair.Late) || Rung.Group.Copies.IsCopy(pair.Early))
                continue;
            var threshold = ThresholdOf(pair);
            var score = PairEvidence.Of(Rung, pair, threshold, _chance.Overrating(pair));
            var evidence = score.Nats / threshold;
            if (evidence >= 1)
                findings.Add(new Finding(Rung, [new(pair.Late, 0), new(pair.Early, score.Lead)], pair.Window, evidence));
            else
                _sweepEvidence = Math.Max(_sweepEvidence, evidence);
        }
    }

    public void Recalibrate() => _chance.Clear();

    public void Transfer(StateCodec state)
    {
        _chance.Transfer(state);
        _sweepEvidence = state.Field(_sweepEvidence);
        _lastSweepEvidence = state.Field(_lastSweepEvidence);
    }

    private static bool IsLoud(TagSignal signal) =>
        Sums.OfSquares(signal.Residuals.Values[..LoudTicks]) > LoudGain * LoudTicks * signal.UsualPower;

    private double ThresholdFor(int window)
    {
        var tags = Rung.Signals.Length;
        var pairNats = Math.Log(tags * (tags - 1) / 2.0) + Rung.CrowdNats;
        var lengthNats = Math.Log(window / RiskiestWindow);
        var discount = lengthNats > 0 ? Rung.Tuning.WindowSlope * lengthNats : -lengthNats / 2;
        return Rung.Threshold(pairNats + Rung.Tuning.MatchNats - discount + (Rung.IsMain ? 0 : Rung.Tuning.OtherRungNats));
    }

    private double ThresholdOf(Nomination pair) => _thresholds[_windows.AsSpan().IndexOf(pair.Window)];

    private void Screen(bool onlyLoud, int sweepTicks)
    {
        var firstBatch = (int)(Rung.Tick % sweepTicks);
        if (firstBatch >= PairSearch.BatchesOf(_candidates.Length))
            return;
        var count = 0;
        for (var tag = 0; tag < _candidates.Length; tag++)
        {
            if (!Rung.Group.Copies.IsCopy(tag) && (!onlyLoud || IsLoud(Rung.Signals[tag])))
                _candidates[count++] = tag;
        }
        if (count < 2)
            return;

        for (var batch = firstBatch; batch < PairSearch.BatchesOf(count); batch += sweepTicks)
        {
            foreach (var pair in _search.Run(_candidates.AsSpan(0, count), batch, shortestLag: 0, Rung.LongestLag))
            {
                Rung.Group.Copies.Examine(Rung, pair);
                Shortlist(pair, PromiseOf(pair));
            }
        }
    }

    /// <summary>A pair's rough evidence, over the least that deserves a close look.</summary>
    private double PromiseOf(Nomination pair)
    {
        // Half a tick of delay may yet add to a glimpse.
        const double HopefulShare = 0.8;
        var leastNats = PairEvidence.LeastShare * ThresholdOf(pair);
        var link = PairEvidence.Glimpse(Rung, pair, Rung.PriorOf(pair.Early, pair.Late, 0).Cost(pair.Lag));
        if (link.Nats(Rung) < HopefulShare * leastNats)
            return 0;
        return link.WithUsualRedundancy(Rung, pair).Nats(Rung, PairEvidence.OnsetRarity(Rung, pair)) / leastNats;
    }

    /// <summary>Keeps the most promising nominations, best first.</summary>
    private void Shortlist(Nomination pair, double promise)
    {
        var isOutdone = _shortlist.Count == ShortlistLength && promise <= _shortlist[^1].Promise;
        if (promise < 1 || isOutdone || _shortlist.Contains((pair, promise)) || Voltage.Explains(Rung, pair))
            return;
        var place = _shortlist.Count;
        while (place > 0 && _shortlist[place - 1].Promise < promise)
            place--;
        _shortlist.Insert(place, (pair, promise));
        if (_shortlist.Count > ShortlistLength)
            _shortlist.RemoveAt(ShortlistLength);
    }
}
