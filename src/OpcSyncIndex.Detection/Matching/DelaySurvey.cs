namespace OpcSyncIndex.Detection;

/// <summary>
/// Looks for pairs that match at a delay beyond the setting. That raises no alarm: it teaches the <see cref="DelayBook"/>,
/// and once a delay has proved steady, the tests allow for it.
/// </summary>
internal sealed class DelaySurvey
{
    /// <summary>Chosen: a short window for a loud job, and a long one for a faint job.</summary>
    private static readonly int[] Windows = [40, 160];

    /// <summary>Chosen: a sweep takes this many ticks for each tag, and no fewer in all.</summary>
    private const int SweepTicksPerTag = 2;
    private const int LeastSweepTicks = 48;

    private readonly GroupSignals _group;
    private readonly PairSearch _search;
    private readonly int[] _allTags;
    private readonly int _interval;
    private readonly double _enough;

    public DelaySurvey(GroupSignals group)
    {
        var tags = group.Tags.Length;
        _group = group;
        _interval = Math.Max(LeastSweepTicks, SweepTicksPerTag * tags);
        _allTags = [.. Enumerable.Range(0, tags)];
        _search = new PairSearch(group.Tags, Windows);
        _enough = Math.Log(tags * (tags - 1) / 2.0);
        for (var w = 0; w < Windows.Length; w++)
        {
            _search.Bars.Plain[w] = float.PositiveInfinity;
            _search.Bars.Delayed[w] = (float)(1 - Math.Exp(-(_enough + DelayPrior.FarNats) / Windows[w]));
        }
    }

    public void Run()
    {
        for (var batch = (int)(_group.Tick % _interval); batch < PairSearch.BatchesOf(_allTags.Length); batch += _interval)
        {
            foreach (var pair in _search.Run(_allTags, batch, DelayBook.LongestDelay, _group))
                Examine(pair);
        }
    }

    private void Examine(Nomination pair)
    {
        var prior = _group.Delays.PriorOf(pair.Early, pair.Late, 0) with { LooksFar = true };
        if (prior.IsNear(pair.Lag) || !_group.Delays.IsNews(pair.Late, _group.Tick - pair.Window))
            return;
        Span<float> pattern = stackalloc float[pair.Window];
        Link.Read(_group.Tags[pair.Late].Residuals, 0, pattern);
        var link = Link.Find(pattern, _group.Tags[pair.Early].Residuals, prior, _enough);
        if (link.Nats < _enough || prior.IsNear(link.Age) || _group.Copies.TryMarkEither(pair.Late, pair.Early, link.Age))
            return;
        _group.Delays.Sight([new(pair.Late, 0), new(pair.Early, link.Age)], _group.Tick, pair.Window);
    }
}
