namespace OpcSyncIndex.Detection;

/// <summary>
/// The doubt that a cycle goes on: a CUSUM of the log-likelihood ratio of no agreement against the usual one. A strong
/// cycle thus ends soon after its members part, and a faint one does not chatter.
/// </summary>
internal sealed class Doubt(Tuning tuning)
{
    /// <summary>
    /// A cycle has a chance to be lost in each stretch of this length, so the limit grows with their logarithm.
    /// </summary>
    private const double TicksPerChance = 100;

    /// <summary>The most that past lulls add to the limit.</summary>
    private const double MostLullNats = 15;

    /// <summary>The usual agreement is kept within these, so that the doubt neither stalls nor jumps.</summary>
    private const double WeakestAgreement = 0.25;
    private const double StrongestAgreement = 0.85;

    /// <summary>
    /// The usual agreement is the mean of about this many ticks. In doubt it learns four times as slowly.
    /// </summary>
    private const int MemoryTicks = 60;
    private const int DoubtfulMemoryTicks = 240;

    /// <summary>
    /// Even a complete rest counts for this much, and so ends a strong cycle within five minutes or so.
    /// </summary>
    private const double RestWeightPerSecond = 0.05;
    private const double LeastTickWeight = 0.25;

    private double _usual = 1;
    private double _nats;
    private double _deepest;
    private double _deepestSurvived;

    /// <summary>For how many ticks with data something has spoken against the cycle.</summary>
    public int LullTicks { get; private set; }

    /// <summary>Whether the members are plainly going their own ways.</summary>
    public bool IsSure => _nats > tuning.SureNats;

    /// <summary>Starts again, with the agreement to expect.</summary>
    public void Expect(double usualCosine)
    {
        _usual = usualCosine;
        _deepestSurvived = 0;
        Dismiss();
    }

    /// <summary>Starts again, and goes over a cycle's past to learn its usual agreement and its lulls.</summary>
    public void Learn(Track track, Rung rung, int ticks)
    {
        var ages = Math.Max(1, Math.Min(ticks, rung.WindowTicks) - Agreement.WindowTicks + 1);
        var oldestFirst = Enumerable.Range(0, ages).Reverse();
        var past = oldestFirst.Select(age => Agreement.At(track, rung, age)).OfType<Agreement>().ToList();
        var weights = past.Sum(agreement => WeightOf(agreement, rung.TickSeconds));
        var cosines = past.Sum(agreement => WeightOf(agreement, rung.TickSeconds) * agreement.Cosine);
        Expect(weights > 0 ? cosines / weights : 1);
        past.ForEach(agreement => Add(agreement, rung.TickSeconds));
        Dismiss();
    }

    /// <summary>Takes other proof that the cycle goes on.</summary>
    public void Dismiss()
    {
        _nats = 0;
        _deepest = 0;
        LullTicks = 0;
    }

    /// <summary>Takes a tick.</summary>
    public void Add(Agreement agreement, double tickSeconds)
    {
        var usual = Math.Clamp(_usual, WeakestAgreement, StrongestAgreement);
        var weight = WeightOf(agreement, tickSeconds);
        _nats = Math.Max(0, _nats + weight * usual * (usual / 2 - agreement.Cosine));
        _usual += weight * (agreement.Cosine - _usual) / (_nats > 0 ? DoubtfulMemoryTicks : MemoryTicks);
        _deepest = Math.Max(_deepest, _nats);
        LullTicks++;
        if (_nats > 0)
            return;
        _deepestSurvived = Math.Max(_deepestSurvived, _deepest);
        Dismiss();
    }

    public bool IsBeyondLimit(double ageTicks)
    {
        var chanceNats = Math.Log(Math.Max(1, ageTicks / TicksPerChance));
        return _nats > tuning.DoubtNats + chanceNats + Math.Min(tuning.LullFactor * _deepestSurvived, MostLullNats);
    }

    public void Transfer(StateCodec state)
    {
        _usual = state.Field(_usual);
        _nats = state.Field(_nats);
        _deepest = state.Field(_deepest);
        _deepestSurvived = state.Field(_deepestSurvived);
        LullTicks = state.Count(LullTicks, int.MaxValue);
    }

    /// <summary>
    /// A pause that all members take together counts for little, and so a checkpoint is sat out. At a fast scan, one
    /// phase of a job lasts many ticks, so each counts for less.
    /// </summary>
    private double WeightOf(Agreement agreement, double tickSeconds)
    {
        var least = tuning.SitsOutPauses ? Math.Clamp(RestWeightPerSecond * tickSeconds, RestWeightPerSecond, 1) : 1;
        return Math.Clamp(agreement.Activity, least, 1) * Math.Clamp(tickSeconds, LeastTickWeight, 1);
    }
}
