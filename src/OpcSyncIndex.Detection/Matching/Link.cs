namespace OpcSyncIndex.Detection;

/// <summary>How well a tag follows a pattern, at the delay that suits it best.</summary>
/// <param name="Age">The tag's age that lines up with the pattern's newest value.</param>
/// <param name="Match">The match there.</param>
/// <param name="DelayNats">What the choice of that delay costs.</param>
/// <param name="Redundancy">How many of its samples make one independent one.</param>
internal readonly record struct Link(double Age, Match Match, double DelayNats, double Redundancy = 1)
{
    /// <summary>The first so many of the ages that are tried; the others lie half a tick beside a peak.</summary>
    private const int WholeAges = 4;

    /// <summary>Half a tick seldom raises the evidence by more than this factor.</summary>
    private const double HalfTickGain = 1.5;

    /// <summary>Looks for a tag's best delay.</summary>
    /// <param name="rung">The time scale.</param>
    /// <param name="pattern">Standardized residuals, newest first.</param>
    /// <param name="tag">The tag.</param>
    /// <param name="prior">Where the tag may line up.</param>
    /// <param name="enough">A link that is plainly weaker than this is given as none, which saves most of the work.</param>
    public static Link Find(Rung rung, ReadOnlySpan<float> pattern, int tag, DelayPrior prior, double enough)
    {
        var none = new Link(prior.Plain, default, DelayNats: 0);
        var signal = rung.Signals[tag];
        var (nearPeak, farPeak) = Peaks(pattern, signal.Residuals, prior);
        ReadOnlySpan<double> ages =
        [
            prior.Plain, prior.Expected, nearPeak, farPeak, nearPeak - 0.5, nearPeak + 0.5, farPeak - 0.5, farPeak + 0.5,
        ];
        Span<Link> links = stackalloc Link[ages.Length];
        Span<float> window = stackalloc float[pattern.Length];
        var mostSamples = signal.MostSamples((int)prior.Plain, pattern.Length);
        var strongestNats = 0.0;
        for (var i = 0; i < ages.Length; i++)
        {
            if (i == WholeAges && HalfTickGain * strongestNats < enough)
                return none;
            var cost = prior.Cost(ages[i]);
            if (ages.IndexOf(ages[i]) < i || double.IsInfinity(cost))
                continue;
            var match = Match.Of(pattern, Match.Standardized(signal.Residuals, ages[i], window));
            links[i] = new Link(ages[i], match.WithAtMost(mostSamples), cost);
            strongestNats = Math.Max(strongestNats, links[i].Match.Nats(rung));
        }

        // A load that mirrors the pattern, as in a transfer, matches it a little at the delays on either side.
        var best = Best(rung, links, redundancy: 1);
        var isMirror = rung.Tuning.RefusesMirrors && links[0].Match.Correlation < -best.Match.Correlation;
        if (isMirror || best.Nats(rung) < enough)
            return none;
        if (!rung.Tuning.HasWindowRedundancy)
            return best;

        // A steady job matches nearly as well a period off, and with few samples that no longer pays for the delay.
        Match.Standardized(signal.Residuals, best.Age, window);
        var redundancy = Match.Redundancy(pattern, window, best.Match.Correlation);
        return Best(rung, links, Math.Max(1, redundancy - rung.Tuning.RedundancySlack));
    }

    /// <summary>The evidence in the match alone.</summary>
    public double Nats(Rung rung) => Math.Max(0, Match.Nats(rung, Redundancy) - DelayNats);

    /// <summary>
    /// What an onset adds to that. Loads may grow loud together for any reason, so it counts only as far as the two are
    /// plainly in step, however steadily.
    /// </summary>
    public double OnsetNats(Rung rung, double rarityNats) =>
        rarityNats > 0 ? Math.Clamp(Match.WithAtMost(rung.Tuning.OnsetSamples).Nats(rung) - DelayNats, 0, rarityNats) : 0;

    /// <summary>The evidence in the match and an onset together.</summary>
    public double Nats(Rung rung, double rarityNats) => Nats(rung) + OnsetNats(rung, rarityNats);

    /// <summary>The same link, judged also by how the two tags have repeated themselves of late.</summary>
    public Link WithUsualRedundancy(Rung rung, Nomination pair)
    {
        if (!rung.Tuning.HasUsualRedundancy)
            return this;
        var late = rung.Signals[pair.Late].Autocorrelation;
        var early = rung.Signals[pair.Early].Autocorrelation;
        return this with { Redundancy = Math.Max(Redundancy, late.RedundancyWith(early, pair.Window)) };
    }

    /// <summary>
    /// The whole ages with the highest covariance, within the allowed delay and beyond it; NaN where there is none.
    /// </summary>
    private static (double Near, double Far) Peaks(ReadOnlySpan<float> pattern, TickSeries residuals, DelayPrior prior)
    {
        var near = (Age: double.NaN, Covariance: 0f);
        var far = near;
        var firstAge = prior.FirstAge;
        Span<float> covariances = stackalloc float[Math.Max(0, prior.LastAge - firstAge + 1)];
        Sliding.Products(pattern, residuals.Values, firstAge, covariances);
        for (var i = 0; i < covariances.Length; i++)
        {
            var age = firstAge + i;
            ref var peak = ref prior.IsNear(age) ? ref near : ref far;
            if (covariances[i] > peak.Covariance)
                peak = (age, covariances[i]);
        }
        return (near.Age, far.Age);
    }

    /// <summary>The first link, unless another is better, with all that an onset could add.</summary>
    private static Link Best(Rung rung, ReadOnlySpan<Link> links, double redundancy)
    {
        var best = links[0] with { Redundancy = redundancy };
        var rarityNats = redundancy > 1 ? double.PositiveInfinity : 0;
        var bestNats = best.Nats(rung, rarityNats);
        foreach (var tried in links[1..])
        {
            var link = tried with { Redundancy = redundancy };
            var nats = link.Match.Correlation > 0 ? link.Nats(rung, rarityNats) : 0;
            if (nats <= bestNats)
                continue;
            best = link;
            bestNats = nats;
        }
        return best;
    }
}
