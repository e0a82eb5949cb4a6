using static System.FormattableString;

namespace OpcSyncIndex.Detection;

/// <summary>
/// A range of frequencies in which each load's amplitude is measured: 2√2 times its RMS within the band, over the last
/// minute or four of the band's longest periods, whichever is longer. For a sine, that is its peak-to-peak.
/// </summary>
public sealed record FrequencyBand
{
    /// <summary>The most bands that a group may have.</summary>
    public const int MostInGroup = 4;

    internal const int LongestName = 64;

    private const double LowestHz = 0.001;
    private const double HighestLimitMw = 1_000_000;

    /// <summary>Up to 64 letters, digits, hyphens and underscores.</summary>
    public string Name { get; init; } = "";

    /// <summary>The lower edge, from 0.001 Hz.</summary>
    public double FromHz { get; init; }

    /// <summary>The upper edge, up to half the scan rate.</summary>
    public double ToHz { get; init; }

    /// <summary>The limit on each substation's amplitude; null for none.</summary>
    public double? LimitMw { get; init; }

    /// <summary>Lists what is wrong with a group's bands. Each fault's property reads like "Bands[0].ToHz".</summary>
    public static IReadOnlyList<OptionFault> Validate(IReadOnlyList<FrequencyBand> bands, double scanSeconds)
    {
        ArgumentNullException.ThrowIfNull(bands);
        var faults = new List<OptionFault>();
        if (bands.Count > MostInGroup)
            faults.Add(new("Bands", Invariant($"must have at most {MostInGroup} entries, not {bands.Count}")));
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, band) in bands.Index())
        {
            var own = band.Faults(scanSeconds).ToList();
            if (!names.Add(band.Name))
                own.Add(new(nameof(Name), "is also that of an earlier band"));
            faults.AddRange(
                own.Select(fault => fault with { Property = Invariant($"Bands[{index}].{fault.Property}") }));
        }
        return faults;
    }

    internal IEnumerable<OptionFault> Faults(double scanSeconds)
    {
        var highestHz = 0.5 / scanSeconds;
        var isWord = Name.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_');
        if (Name.Length is 0 or > LongestName || !isWord)
            yield return new(nameof(Name), $"must be 1 to {LongestName} letters, digits, hyphens or underscores");
        if (!(FromHz >= LowestHz))
            yield return new(nameof(FromHz), Invariant($"must be at least {LowestHz} Hz, not {FromHz}"));
        if (!(ToHz > FromHz))
            yield return new(nameof(ToHz), Invariant($"must be above the lower edge, {FromHz} Hz, not {ToHz}"));
        if (ToHz > highestHz)
        {
            var bound = Invariant($"must be at most half the scan rate, {highestHz:G4} Hz, not {ToHz}");
            yield return new(nameof(ToHz), Invariant($"{bound}: a scan of {scanSeconds} s sees nothing faster"));
        }
        if (LimitMw is not (null or (> 0 and <= HighestLimitMw)))
        {
            yield return new(
                nameof(LimitMw), Invariant($"must be above 0 and at most {HighestLimitMw}, not {LimitMw}"));
        }
    }
}
