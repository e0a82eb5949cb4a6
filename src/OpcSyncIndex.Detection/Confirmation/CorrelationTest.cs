namespace OpcSyncIndex.Detection;

/// <summary>
/// The evidence for a shared clock: how unlikely it is that independent loads have surprises so alike. Evidence is in nats, minus the
/// logarithm of that chance. The best pair of each window is the core, and every other tag that follows it adds to it.
/// </summary>
internal sealed class CorrelationTest
{
    /// <summary>Independent sites share weather and cooling cycles, so only correlation beyond this counts.</summary>
    private const double Ambient = 0.18;

    /// <summary>Loads with few levels match exactly by chance far more often than noise does, so no match counts as closer than this.</summary>
    private const double Closest = 0.98;

    /// <summary>What the choice of windows costs, less what their overlap from scan to scan gives back; measured on independent loads.</summary>
    private const double WindowNats = 1.5;

    /// <summary>What a tag must show, beyond the luck of being one of many, to add to the evidence and to be named.</summary>
    private const double PoolNats = 2, MemberNats = 4.5;

    private readonly int _tags;
    private readonly TagHistory _surprises;
    private readonly WindowProfiles _profiles;
    private readonly PartnerSearch _search;
    private readonly CopyWatch _copies;
    private readonly float[] _pattern = new float[TagHistory.Scans], _correlations;
    private readonly double[] _links, _pairs;
    private Core _core;
    private double _longNats;

    public CorrelationTest(int tags, TagHistory surprises, WindowProfiles profiles, CopyWatch copies, double logChances)
    {
        (_tags, _surprises, _profiles, _copies) = (tags, surprises, profiles, copies);
        _search = new PartnerSearch(tags, profiles.Windows);
        (_correlations, _links, _pairs) = (new float[surprises.Blocks * TagHistory.Lanes], new double[tags], new double[tags]);
        Threshold = Math.Max(4, logChances + Math.Log(tags * (tags - 1) / 2.0) + WindowNats);
    }

    public double Threshold { get; }

    /// <summary>The long windows' evidence over the threshold, when they were last tested.</summary>
    public double StandingEvidence => _longNats / Threshold;

    /// <summary>The correlation of the core behind the last evidence.</summary>
    public double Correlation => _core.Correlation;

    /// <summary>The length of the window behind the last evidence.</summary>
    public int WindowScans => _profiles.Windows[_core.Window].Length;

    /// <summary>Minus the logarithm of the chance of a correlation so high, from the tail of Student's t.</summary>
    public static double Nats(double correlation, double samples)
    {
        var excess = Closest * (correlation - Ambient) / (1 - correlation * Ambient);
        if (!(excess > 0 && samples > 2))
            return 0;
        return 0.5 * (Math.Log(1 + 2 * Math.PI * samples * excess * excess) - (samples - 2) * Math.Log(1 - excess * excess));
    }

    /// <summary>Returns this scan's evidence over the threshold.</summary>
    public double Run()
    {
        _search.Run(_surprises, _profiles.Due);
        _longNats = _profiles.Due > WindowProfiles.ShortWindows ? 0 : _longNats;
        Array.Clear(_pairs);
        _core = default;
        for (var w = 0; w < _profiles.Due; w++)
        {
            var core = BestPair(w);
            if (_tags > 2 && core.Nats > 0.4 * Threshold)
                core = core with { Nats = core.Nats + Pool(core) };
            if (core.Nats > _core.Nats)
                _core = core;
            if (w >= WindowProfiles.ShortWindows)
                _longNats = Math.Max(_longNats, core.Nats);
        }
        return _core.Nats / Threshold;
    }

    /// <summary>Whether the tag is in a pair that would raise the alarm by itself.</summary>
    public bool IsCertain(int tag) => _pairs[tag] > Threshold + 3;

    /// <summary>Marks the core behind the last evidence and the tags that follow it.</summary>
    public void Name(Span<bool> members)
    {
        Pool(_core);
        var enough = Math.Log(_tags) + MemberNats;
        for (var i = 0; i < _tags; i++)
            members[i] = i == _core.A || i == _core.B || (_links[i] > enough && _correlations[i] > 0.6 * _core.Correlation);
    }

    public void Forget() => _longNats = 0;

    public void Transfer(StateCodec state) => state.Value(ref _longNats);

    private Core BestPair(int w)
    {
        var window = _profiles.Windows[w];
        Core best = default;
        for (var tag = 1; tag < _tags; tag++)
        {
            var (partner, correlation) = _search.Of(tag, w);
            if (correlation <= 2 * Ambient || _copies.IsCopy(tag) || _copies.IsCopy(partner))
                continue;
            var nats = window.Nats(tag, partner, correlation);
            if ((correlation > 0.99 || (correlation > 0.6 && nats > 0.3 * Threshold)) && _copies.Check(tag, partner))
                continue;

            // An episode usually makes its tags louder. That is rare, so it may lower the bar; alone it never reaches it.
            var (rarity, partnerRarity) = (_profiles.Rarity(tag, window), _profiles.Rarity(partner, window));
            if (rarity < 1 && partnerRarity < 1)
                nats += Math.Min(nats, -Math.Log(rarity * partnerRarity));
            (_pairs[tag], _pairs[partner]) = (Math.Max(_pairs[tag], nats), Math.Max(_pairs[partner], nats));
            if (nats > best.Nats)
                best = new Core(tag, partner, w, correlation, nats);
        }
        return best;
    }

    /// <summary>Tests every other tag against the core's pattern, and adds up what they show beyond the luck of being one of many.</summary>
    private double Pool(Core core)
    {
        var window = _profiles.Windows[core.Window];
        var pattern = _pattern.AsSpan(0, window.Length);
        var scale = 1 / MathF.Sqrt(2 + 2 * core.Correlation);
        for (var age = 0; age < pattern.Length; age++)
            pattern[age] = scale * (Standardized(core.A, age) + Standardized(core.B, age));
        _surprises.Project(pattern, 0, _correlations);

        var (pooled, luck) = (0.0, Math.Log(Math.Max(1, _tags - 2)) + PoolNats);
        for (var i = 0; i < _tags; i++)
        {
            var correlation = _correlations[i] = Math.Min(1, _correlations[i] * window.InverseNorm[i]);
            _links[i] = i == core.A || i == core.B || _copies.IsCopy(i) ? 0 : window.Nats(i, core.A, correlation);
            if (_links[i] > 1)
                _links[i] -= Math.Log(_profiles.Rarity(i, window));
            if (_links[i] > luck && !_copies.CheckEither(i, core.A) && !_copies.CheckEither(i, core.B))
                pooled += _links[i] - luck;
        }
        return pooled;

        float Standardized(int tag, int age) => (_surprises[tag, age] - window.Mean[tag]) * window.InverseNorm[tag];
    }

    private readonly record struct Core(int A, int B, int Window, float Correlation, double Nats);
}
