namespace OpcSyncIndex.Detection;

/// <summary>
/// Looks for pairs that match at a delay beyond the setting. That raises no alarm: it teaches the
/// <see cref="DelayBook"/>, and once a delay has proved steady, the tests allow for it.
/// </summary>
internal sealed class DelaySurvey
{
    /// <summary>A short window for a loud job, and a long one for a faint job.</summary>
    private static readonly int[] Windows = [40, 96];

    /// <summary>A sweep takes this many ticks for each tag, and no fewer in all.</summary>
    private const int SweepTicksPerTag = 2;
    private const int LeastSweepTicks = 48;

    private readonly Rung _rung;
    private readonly PairSearch _search;
    private readonly int[] _allTags;
    private readonly int _sweepTicks;
    private readonly double _enough;

    public DelaySurvey(Rung rung)
    {
        var tags = rung.Signals.Length;
        _rung = rung;
        _sweepTicks = Math.Max(LeastSweepTicks, SweepTicksPerTag * tags);
        _allTags = [.. Enumerable.Range(0, tags)];
        _enough = Math.Log(tags * (tags - 1) / 2.0);
        var leastNats = Windows.Select(_ => _enough + DelayPrior.FarNats);
        _search = new PairSearch(rung, Windows, leastNats) { IncludesKnownPairs = true };
    }

    public void Run()
    {
        var batches = PairSearch.BatchesOf(_allTags.Length);
        for (var batch = (int)(_rung.Tick % _sweepTicks); batch < batches; batch += _sweepTicks)
        {
            foreach (var pair in _search.Run(_allTags, batch, _rung.Reach, DelayBook.LongestDelay))
                Examine(pair);
        }
    }

    private void Examine(Nomination pair)
    {
        var group = _rung.Group;
        var prior = _rung.PriorOf(pair.Early, pair.Late, 0) with { LooksFar = true };
        var firstTick = _rung.Tick - pair.Window;
        var isNews = group.Delays.IsNews(pair.Late, firstTick) || group.Delays.IsNews(pair.Early, firstTick);
        if (prior.IsNear(pair.Lag) || !isNews)
            return;
        var link = PairEvidence.LinkOf(_rung, pair, prior, _enough);
        if (link.Nats(_rung) < _enough || prior.IsNear(link.Age))
            return;
        group.Copies.Examine(_rung, pair);
        if (group.Copies.IsCopy(pair.Late) || group.Copies.IsCopy(pair.Early))
            return;
        var late = PartyOf(pair.Late, lead: 0, pair.Early);
        var early = PartyOf(pair.Early, link.Age, pair.Late);
        group.Delays.Sight([.. late, .. early], _rung.Tick, pair.Window);
    }

    /// <summary>A tag with those that it is in step with, since the larger party is taken to be on time.</summary>
    private IEnumerable<Participant> PartyOf(int tag, double lead, int other)
    {
        var cycle = _rung.Group.Tracks.Find(track => track.Cycle is not null && track.Has(tag) && !track.Has(other));
        if (cycle is null)
            return [new Participant(tag, lead)];
        var ownLead = _rung.LeadOf(cycle.Present.First(member => member.Tag == tag));
        return cycle.Present.Select(member => new Participant(member.Tag, lead + _rung.LeadOf(member) - ownLead));
    }
}
