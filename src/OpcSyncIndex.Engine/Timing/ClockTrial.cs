using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// The time during which a source's clock seems to have moved. Its samples are held back meanwhile, so that none is
/// lost or misplaced, whichever way the evidence goes.
/// </summary>
/// <param name="opened">The time on the old time line at which it began.</param>
internal sealed class ClockTrial(DateTime opened)
{
    private readonly Dictionary<InputTag, Witness> _witnesses = [];

    public DateTime Opened => opened;

    public List<Verdict> Held { get; } = [];

    /// <summary>How far the latest stamps were ahead of the server's clock; null before any.</summary>
    public TimeSpan? Lead { get; private set; }

    /// <summary>Whether those stamps keep to the server's clock.</summary>
    public bool IsWithServer => Lead <= Times.MostAhead && Lead >= -Times.MostBehind;

    /// <summary>When the latest of them came, on the old time line.</summary>
    public DateTime LastEvidence { get; private set; }

    /// <summary>How many tags have changed with a stamp that is astray.</summary>
    public int Witnesses => _witnesses.Count;

    public void Hold(in Verdict verdict)
    {
        Held.Add(verdict);
        if (verdict.Evidence != Evidence.Astray)
            return;
        var tag = verdict.Sample.Tag;
        var first = _witnesses.TryGetValue(tag, out var known) ? known.First : verdict.OwnTime;
        _witnesses[tag] = new Witness(first, verdict.OwnTime, verdict.Advances);
    }

    public void NoteLead(TimeSpan lead, DateTime now)
    {
        Lead = lead;
        LastEvidence = now;
    }

    /// <summary>The tags whose stamps agree with those of most, and for each its first stamp.</summary>
    /// <param name="running">Leaves out those whose clock has not been seen to run.</param>
    public Dictionary<InputTag, DateTime> Agreeing(bool running)
    {
        if (_witnesses.Count == 0)
            return [];
        var middle = _witnesses.Values.OrderBy(witness => witness.Last).ElementAt(_witnesses.Count / 2);
        return _witnesses
            .Where(entry => entry.Value.Overlaps(middle) && (entry.Value.Advances || !running))
            .ToDictionary(entry => entry.Key, entry => entry.Value.First);
    }

    private readonly record struct Witness(DateTime First, DateTime Last, bool Advances)
    {
        public bool Overlaps(Witness other) =>
            First <= Last && First <= other.Last + Times.MostBehind && other.First <= Last + Times.MostBehind;
    }
}
