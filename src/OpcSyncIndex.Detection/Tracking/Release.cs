namespace OpcSyncIndex.Detection;

/// <summary>
/// Decides when a track is over: a CUSUM of the log-likelihood ratio of no correlation against the track's usual one.
/// A strong episode is thus released soon after it ends, and a faint one does not chatter.
/// </summary>
internal sealed class Release(GroupSignals group)
{
    /// <summary>Fitted: the doubt, in nats, that ends a young track.</summary>
    private const double LimitNats = 4;

    /// <summary>
    /// Derived: a track has a chance to be lost in each stretch of this length, so the limit grows with their
    /// logarithm.
    /// </summary>
    private const double TicksPerChance = 100;

    /// <summary>Fitted: the limit grows by this multiple of the deepest doubt that the track has come back from.</summary>
    private const double LullFactor = 1.5;

    /// <summary>Chosen: the most that lulls add to the limit.</summary>
    private const double MostLullNats = 15;

    /// <summary>Fitted: the usual agreement is kept within these.</summary>
    private const double WeakestAgreement = 0.25;
    private const double StrongestAgreement = 0.85;

    /// <summary>
    /// Chosen: the usual agreement is the mean of about this many ticks. In doubt it learns four times as slowly.
    /// </summary>
    private const int MemoryTicks = 60;
    private const int DoubtfulMemoryTicks = 240;

    /// <summary>
    /// Chosen: at a fast scan one phase of a job lasts many ticks, so a tick counts for its seconds, but at least this.
    /// </summary>
    private const double LeastTickWeight = 0.25;

    /// <summary>Chosen: a track outlasts a lull of this many periods.</summary>
    private const double PatientPeriods = 1.5;

    /// <summary>
    /// Chosen: a long job pauses for checkpoints. A track outlasts a lull of this share of its age, up to the longest.
    /// </summary>
    private const double PatientShareOfAge = 0.015;
    private const double LongestLullSeconds = 180;

    /// <summary>Chosen: a track ends when the group has had data for this long, and its members have not.</summary>
    private const int LongestBlindTicks = 300;

    private double _usual;
    private double _doubt;
    private double _deepest;
    private double _lull;
    private int _lullTicks;
    private int _blindTicks;
    private int _calmTicks;

    /// <summary>The last tick at which nothing spoke against the track.</summary>
    public long SupportTick { get; private set; }

    /// <summary>A lull that the track outlasts in any case, in ticks.</summary>
    public int PatienceTicks { get; set; }

    /// <summary>Whether the members have plainly agreed less of late.</summary>
    public bool IsInDoubt => _doubt > LimitNats / 2;

    public void Begin(double usualAgreement)
    {
        _usual = usualAgreement;
        _lull = 0;
        Support();
    }

    /// <summary>Takes other proof that the track goes on.</summary>
    public void Support()
    {
        _doubt = 0;
        _deepest = 0;
        _lullTicks = 0;
        SupportTick = group.Tick;
    }

    /// <summary>Takes a tick's agreement, or NaN if it is not known.</summary>
    public void Add(double agreement)
    {
        _blindTicks = double.IsNaN(agreement) ? _blindTicks + 1 : 0;
        if (_blindTicks > 0)
            return;

        var usual = Math.Clamp(_usual, WeakestAgreement, StrongestAgreement);
        var weight = Math.Clamp(group.TickSeconds, LeastTickWeight, 1);
        _doubt = Math.Max(0, _doubt + weight * usual * (usual / 2 - agreement));
        _usual += (agreement - _usual) / (_doubt > 0 ? DoubtfulMemoryTicks : MemoryTicks);
        _deepest = Math.Max(_deepest, _doubt);
        _lullTicks++;
        if (_doubt > 0)
            return;
        _lull = Math.Max(_lull, _deepest);
        Support();
    }

    /// <summary>Takes whether the members swing by no more than voltage explains, however well they agree.</summary>
    public void AddCalm(bool isCalm) => _calmTicks = isCalm ? _calmTicks + 1 : 0;

    public bool IsOver(long ageTicks, double periodTicks)
    {
        var longestLull = group.TicksIn(LongestLullSeconds, atLeast: MemoryTicks);
        if (_blindTicks > LongestBlindTicks || _calmTicks > longestLull)
            return true;

        var limit = LimitNats + Math.Log(Math.Max(1, ageTicks / TicksPerChance)) + Math.Min(LullFactor * _lull, MostLullNats);
        var patience = Math.Max(PatientPeriods * periodTicks, Math.Min(PatientShareOfAge * ageTicks, longestLull));
        return _doubt > limit && _lullTicks > Math.Max(patience, PatienceTicks);
    }

    public void Transfer(StateCodec state)
    {
        _usual = state.Field(_usual);
        _doubt = state.Field(_doubt);
        _deepest = state.Field(_deepest);
        _lull = state.Field(_lull);
        _lullTicks = state.Field(_lullTicks);
        _blindTicks = state.Field(_blindTicks);
        _calmTicks = state.Field(_calmTicks);
        SupportTick = state.Field(SupportTick);
        PatienceTicks = state.Field(PatienceTicks);
    }
}
