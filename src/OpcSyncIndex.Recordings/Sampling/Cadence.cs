namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>
/// How samples become scans. A regular recording keeps its own stamps; any other is aligned to multiples of the period.
/// </summary>
internal sealed record Cadence(TimeSpan Period, bool IsRegular, bool HoldsEmptyCells)
{
    private static readonly double[] UsualSeconds = [0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 3, 4, 5, 6, 10, 15, 20, 30, 60];

    public static Cadence Of(Survey survey, RecordingOptions options)
    {
        var live = Array.FindAll(survey.Channels, channel => channel.Good > 0);
        // A tag that reports by exception skips scans, so its shorter steps show the rate at which it was scanned.
        var own = live.Where(channel => channel.Steps.Count > 0)
            .Select(channel => channel.Steps.Quantile(0.25))
            .Order()
            .ToList();
        var median = survey.Steps.Quantile(0.5);
        var typical = own.Count > 0 ? own[(own.Count - 1) / 2] : median;
        var (share, mean) = survey.Steps.Near(median);
        var regular = share >= 0.9 && typical < 1.5 * median;

        var measured = (regular ? mean : typical) / TimeSpan.TicksPerSecond;
        var usual = UsualSeconds.MinBy(seconds => Math.Abs(Math.Log(seconds / measured)));
        // A rate such as 30 frames a second is no whole number of milliseconds.
        var rounded = measured < UsualSeconds[0] ? 1 / Math.Round(1 / measured) : Math.Round(measured, 3);
        var period = TimeSpan.FromSeconds(!regular || Math.Abs(usual / measured - 1) < 0.02 ? usual : rounded);
        if (options.ScanPeriod is { } wanted)
        {
            regular = regular && wanted == period;
            period = wanted;
        }
        else if (measured > 1.02 * Limits.LongestPeriod.TotalSeconds)
        {
            throw new RecordingException(FormattableString.Invariant(
                $"The samples are {measured:0} s apart, and the limit is 60 s. Export raw values, not averages."));
        }
        else if (period < Limits.ShortestPeriod)
        {
            regular = false;
            period = Limits.ShortestPeriod;
        }

        var isOftenEmpty = !regular && live.Sum(channel => channel.Empty) * 10 > live.Sum(channel => channel.Good);
        var sparse = live.Any(channel => channel.IsSparse) || isOftenEmpty;
        var holdsEmptyCells = options.EmptyCells is { } meaning ? meaning == EmptyCells.Hold : sparse;
        return new Cadence(period, regular, holdsEmptyCells);
    }
}
