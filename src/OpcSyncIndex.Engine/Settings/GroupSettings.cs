using System.ComponentModel.DataAnnotations;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>Substations that are watched together.</summary>
public sealed record GroupSettings
{
    [Required]
    public string Name { get; init; } = "";

    /// <summary>In a file, these keys stand directly in the group.</summary>
    [Inline]
    public DetectorOptions Detector { get; init; } = new();

    [Range(0.0, 600)]
    public double MaxDelaySeconds { get; init; } = 2;

    /// <summary>Null for no swing alarm.</summary>
    [Range(0.0, 1_000_000, MinimumIsExclusive = true)]
    public double? SwingLimitMw { get; init; }

    [Range(0.0, 525_600, MinimumIsExclusive = true)]
    public double MaxShelveMinutes { get; init; } = 480;

    [Length(0, FrequencyBand.MostInGroup)]
    public ValueList<BandSettings> Bands { get; init; } = [];

    [Required, Length(2, Detection.Detector.MaxSubstations)]
    public ValueList<SubstationSettings> Substations { get; init; } = [];

    public RegionMap Regions() => new(Substations.Select(substation => (substation.Name, substation.Region)));

    public IReadOnlyList<FrequencyBand> FrequencyBands() =>
    [
        .. Bands.Select(band =>
            new FrequencyBand { Name = band.Name, FromHz = band.FromHz, ToHz = band.ToHz, LimitMw = band.LimitMw }),
    ];
}

/// <summary>The keys of a <see cref="FrequencyBand"/>.</summary>
public sealed record BandSettings
{
    [Required]
    public string Name { get; init; } = "";

    [Required, Range(0.001, 50)]
    public double FromHz { get; init; }

    [Required, Range(0.001, 50)]
    public double ToHz { get; init; }

    [Range(0.0, 1_000_000, MinimumIsExclusive = true)]
    public double? LimitMw { get; init; }
}

public sealed record SubstationSettings
{
    [Required]
    public string Name { get; init; } = "";

    [Required]
    public string Source { get; init; } = "";

    /// <summary>Null if it has <see cref="Feeds"/>.</summary>
    public string? Node { get; init; }

    public string? Field { get; init; }

    public NumberAsText NumberAsText { get; init; }

    [Length(0, FeedSettings.MaxInSubstation)]
    public ValueList<FeedSettings> Feeds { get; init; } = [];

    [Range(-1e12, 1e12)]
    public double Scale { get; init; } = 1;

    [Range(-600.0, 600)]
    public double TimeOffsetSeconds { get; init; }

    [Range(0.0, 604_800)]
    public double FrozenSeconds { get; init; }

    /// <summary>A lower power is a bad sample.</summary>
    [Range(-1e12, 1e12)]
    public double? MinMw { get; init; }

    /// <summary>A higher power is a bad sample.</summary>
    [Range(-1e12, 1e12)]
    public double? MaxMw { get; init; }

    /// <summary>Null for the group's limit.</summary>
    [Range(0.0, 1_000_000, MinimumIsExclusive = true)]
    public double? SwingLimitMw { get; init; }

    /// <summary>Null for the group's limit.</summary>
    [Range(0.0, 1_000_000, MinimumIsExclusive = true)]
    public double? RampLimitMw { get; init; }

    /// <summary>Whom to call, in any words.</summary>
    [MaxLength(200)]
    public string? Contact { get; init; }

    /// <summary>A label by which results are filtered and totalled. Detection knows nothing of it.</summary>
    [MaxLength(100)]
    public string? Region { get; init; }
}
