namespace OpcSyncIndex.Detection;

/// <summary>
/// The test for a common move, be it a dip, a ramp or the first stroke of a cycle: several tags leave their range in
/// one direction and at one time, each by a margin that is rare for it and by more than a common cause explains.
/// </summary>
internal sealed class MoveTest : IEpisodeTest
{
    /// <summary>The time of even an abrupt move is known no better than this.</summary>
    private const double LeastBlurTicks = 0.5;

    private readonly MoveShape _shape;
    private readonly MoveWatch[] _watches;
    private readonly List<Mover> _movers;
    private readonly bool _tellsDelays;
    private readonly double _threshold;

    public MoveTest(GroupSignals group, TimeScale scale)
    {
        Rung = group.RungOf(scale);
        _shape = MoveShape.Of(Rung, scale);
        _watches = Array.ConvertAll(Rung.Signals, signal => new MoveWatch(Rung, _shape, signal));
        _movers = new List<Mover>(_watches.Length);
        _tellsDelays = scale == TimeScale.Main;

        // The slowest moves are hardly ever taken for rarer than a site's own, so their tail holds in any group.
        var crowdNats = scale == TimeScale.Ladder[^1] ? 0 : Rung.CrowdNats;
        _threshold = Rung.Threshold(group.Tuning.MoveNats + crowdNats);
    }

    public Rung Rung { get; }

    public double Evidence { get; private set; }

    public IEnumerable<PastMoves> Past => _watches.Select(watch => watch.Past);

    public void Run(List<Finding> findings)
    {
        var moving = 0;
        foreach (var watch in _watches)
        {
            watch.Observe();
            moving += watch.IsMoving ? 1 : 0;
        }

        Evidence = 0;
        for (var tag = 0; tag < _watches.Length && moving >= 2; tag++)
        {
            if (_watches[tag].SeenAt != Rung.Tick || !IsWitness(tag))
                continue;
            Gather(tag);
            var coincidence = Coincidence.Of(_movers, _watches.Length, Rung.Tuning);
            if (coincidence.Nats >= _threshold)
            {
                findings.Add(FindingOf(_watches[tag], coincidence));
                return;
            }
            Evidence = Math.Max(Evidence, coincidence.Nats / _threshold);
        }
    }

    public void Recalibrate() => Array.ForEach(_watches, watch => watch.Past.Clear());

    public void Transfer(StateCodec state)
    {
        Evidence = state.Field(Evidence);
        foreach (var watch in _watches)
            watch.Transfer(state);
    }

    private bool IsWitness(int tag) => _watches[tag].IsMoving && !Rung.Group.Copies.IsCopy(tag);

    /// <summary>Collects the tags whose move may be the same as this tag's, the best witness first.</summary>
    private void Gather(int anchorTag)
    {
        _movers.Clear();
        var anchor = _watches[anchorTag];
        var reachTicks = Rung.Group.Options.MaxLagSeconds / Rung.TickSeconds;
        for (var tag = 0; tag < _watches.Length; tag++)
        {
            var watch = _watches[tag];
            if (watch.Direction != anchor.Direction || !IsWitness(tag))
                continue;
            var lead = anchor.HalfwayAt - watch.HalfwayAt;
            var offTicks = Math.Min(Math.Abs(lead), Math.Abs(lead - Rung.PriorOf(tag, anchorTag, 0).Expected));
            var blurTicks = Math.Max(LeastBlurTicks, Rung.Tuning.BlurShare * Math.Max(watch.Ticks, anchor.Ticks));
            if (offTicks > reachTicks + blurTicks)
                continue;
            var participant = new Participant(tag, _tellsDelays ? Math.Round(lead) : 0);
            _movers.Add(new Mover(participant, watch.Nats, TimingNats: offTicks <= 1 ? 0 : Math.Log(2 * offTicks)));
        }
        _movers.Sort((first, second) => first.Rank.CompareTo(second.Rank));
    }

    /// <summary>
    /// It names the tags behind the evidence, and those whose moves were rare enough to be with them.
    /// </summary>
    private Finding FindingOf(MoveWatch anchor, Coincidence coincidence)
    {
        var enough = Math.Log(_watches.Length) + Rung.Tuning.MemberNats;
        var named = _movers.Where((mover, place) => place < coincidence.Count || mover.NetNats >= enough);
        var participants = named.Select(mover => mover.Participant).ToList();

        // A straight move began as long before its halfway point as that is ago.
        var ticks = (int)Math.Min(_shape.HoldTicks + _shape.TransitTicks, 2 * (Rung.Tick - anchor.HalfwayAt) + 1);
        return new Finding(Rung, participants, ticks + 1, coincidence.Nats / _threshold, anchor.Direction);
    }
}
