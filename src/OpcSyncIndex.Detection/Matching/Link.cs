namespace OpcSyncIndex.Detection;

/// <summary>How well a tag follows a pattern, at the delay that suits it best.</summary>
/// <param name="Age">The tag's age that lines up with the pattern's newest value.</param>
/// <param name="Correlation">The correlation there.</param>
/// <param name="Nats">The evidence, less what the choice of the delay costs.</param>
internal readonly record struct Link(double Age, double Correlation, double Nats)
{
    /// <summary>The first so many of the ages that are tried; the others lie half a tick beside a peak.</summary>
    private const int WholeAges = 4;

    /// <summary>Fitted: half a tick seldom raises the evidence by more than this factor, once its cost is paid.</summary>
    private const double HalfTickGain = 1.5;

    /// <summary>Looks for a tag's best delay.</summary>
    /// <param name="pattern">Standardized residuals, newest first.</param>
    /// <param name="residuals">The tag's residuals.</param>
    /// <param name="prior">Where the tag may line up.</param>
    /// <param name="enough">A link that is plainly weaker than this gets a rough figure, which saves most of the work.</param>
    public static Link Find(ReadOnlySpan<float> pattern, TickSeries residuals, DelayPrior prior, double enough)
    {
        var (nearPeak, farPeak) = Peaks(pattern, residuals, prior);
        ReadOnlySpan<double> ages =
        [
            prior.Plain, prior.Expected, nearPeak, farPeak, nearPeak - 0.5, nearPeak + 0.5, farPeak - 0.5, farPeak + 0.5,
        ];
        Span<Match> matches = stackalloc Match[ages.Length];
        Span<float> window = stackalloc float[pattern.Length];
        var strongest = default(Match);
        for (var i = 0; i < ages.Length; i++)
        {
            if (i == WholeAges && enough > 0 && HalfTickGain * strongest.RoughNats() < enough)
                break;
            var isNew = ages.IndexOf(ages[i]) == i;
            if (isNew && double.IsFinite(prior.Cost(ages[i])))
                matches[i] = Match.Of(pattern, Read(residuals, ages[i], window));
            if (matches[i].Correlation > strongest.Correlation)
                strongest = matches[i];
        }

        var best = Best(ages, matches, prior, redundancy: 1);
        var roughNats = matches[best].RoughNats() - prior.Cost(ages[best]);

        // A load that mirrors the pattern matches it a little at the delays on either side.
        var isMirror = matches[0].Correlation < -matches[best].Correlation;
        if (isMirror)
            return new Link(prior.Plain, matches[0].Correlation, 0);
        if (roughNats < enough)
            return new Link(ages[best], matches[best].Correlation, roughNats);

        var redundancy = Match.Redundancy(pattern, Read(residuals, ages[best], window), matches[best].Correlation);
        best = Best(ages, matches, prior, redundancy);
        return new Link(ages[best], matches[best].Correlation, matches[best].Nats(redundancy) - prior.Cost(ages[best]));
    }

    /// <summary>A standardized window of residuals.</summary>
    public static Span<float> Read(TickSeries residuals, double age, Span<float> window)
    {
        residuals.Read(age, window);
        Match.Standardize(window);
        return window;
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

    private static int Best(ReadOnlySpan<double> ages, ReadOnlySpan<Match> matches, DelayPrior prior, double redundancy)
    {
        var best = 0;
        var bestNats = matches[0].RoughNats(redundancy);
        for (var i = 1; i < ages.Length; i++)
        {
            if (matches[i].Correlation <= 0)
                continue;
            var nats = matches[i].RoughNats(redundancy) - prior.Cost(ages[i]);
            if (nats > bestNats)
            {
                best = i;
                bestNats = nats;
            }
        }
        return best;
    }
}
