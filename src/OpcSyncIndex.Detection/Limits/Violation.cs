namespace OpcSyncIndex.Detection;

/// <summary>What a substation's limit is set on.</summary>
public enum LimitRule
{
    /// <summary>The highest less the lowest value within <see cref="DetectorOptions.SwingSeconds"/>.</summary>
    Swing,

    /// <summary>The size of the change over <see cref="DetectorOptions.RampSeconds"/>.</summary>
    Ramp,

    /// <summary>The amplitude within a <see cref="FrequencyBand"/>.</summary>
    Band,
}

/// <summary>
/// A span of time in which a substation broke a limit, with no pause of more than <see cref="LongestPause"/>.
/// </summary>
/// <param name="Start">The first scan above the limit.</param>
/// <param name="End">The last scan above it, so far.</param>
/// <param name="Substation">The substation's name.</param>
/// <param name="Rule">Which limit.</param>
/// <param name="PeakMw">The highest swing, ramp or amplitude.</param>
/// <param name="LimitMw">The limit.</param>
public sealed record Violation(DateTime Start, DateTime End, string Substation, LimitRule Rule, double PeakMw, double LimitMw)
{
    /// <summary>A violation is over once no scan has been above the limit for this long.</summary>
    public static TimeSpan LongestPause { get; } = TimeSpan.FromSeconds(60);

    /// <summary>The band's name; null under another rule.</summary>
    public string? Band { get; init; }

    /// <summary>The scan of its peak; null if an earlier release recorded it.</summary>
    public DateTime? PeakAt { get; init; }

    /// <summary>"swing", "ramp", or "band:" and the band's name.</summary>
    public string RuleName => Rule.ToString().ToLowerInvariant() + (Band is null ? "" : $":{Band}");
}
