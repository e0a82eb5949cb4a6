using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;

namespace OpcSyncIndex.Reports;

/// <summary>What a configuration says of one substation. Null limits stand for the group's.</summary>
public sealed record SubstationSetup
{
    public double? SwingLimitMw { get; init; }

    public double? RampLimitMw { get; init; }

    public double FrozenSeconds { get; init; }

    public double? MinMw { get; init; }

    public double? MaxMw { get; init; }

    public string? Region { get; init; }

    public string? Contact { get; init; }
}

/// <summary>The settings under which a recording is run, from flags and from a configuration.</summary>
public sealed record GroupSetup(DetectorOptions Options)
{
    private static readonly SubstationSetup Unconfigured = new();

    public IReadOnlyList<FrequencyBand> Bands { get; init; } = [];

    public IReadOnlyDictionary<string, SubstationSetup> Substations { get; init; } =
        new Dictionary<string, SubstationSetup>();

    /// <summary>Whether the user set the calibration's length, which is then kept.</summary>
    public bool IsCalibrationChosen { get; init; }

    /// <summary>What the user should know about how the settings were fitted to the recording.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public SubstationSetup Of(string substation) => Substations.GetValueOrDefault(substation, Unconfigured);

    public RegionMap RegionsOf(IEnumerable<string> substations) =>
        new(substations.Select(name => (name, Of(name).Region)));

    public double? LimitOf(string substation, LimitRule rule) => rule switch
    {
        LimitRule.Swing => Of(substation).SwingLimitMw ?? Options.SubstationSwingLimitMw,
        LimitRule.Ramp => Of(substation).RampLimitMw ?? Options.SubstationRampLimitMw,
        _ => Bands.Min(band => band.LimitMw),
    };

    public Detector NewDetector(IReadOnlyList<string> names)
    {
        var detector =
            new Detector(names, Options, [.. names.Select(name => Of(name).FrozenSeconds)]) { Bands = Bands };
        foreach (var (position, name) in names.Index())
            detector.SetLimits(position, Of(name).SwingLimitMw, Of(name).RampLimitMw);
        return detector;
    }

    /// <summary>The recording's scans, in which a value outside its substation's range is bad.</summary>
    public IEnumerable<RecordedScan> Read(Recording recording, CancellationToken cancellation)
    {
        var ranges = recording.Names.Select(Of).Index().Where(one => (one.Item.MinMw ?? one.Item.MaxMw) is not null)
            .ToList();
        foreach (var scan in recording.ReadScans(cancellation))
        {
            foreach (var (position, range) in ranges)
            {
                if (scan.Powers[position] < range.MinMw || scan.Powers[position] > range.MaxMw)
                    scan.Powers[position] = double.NaN;
            }
            yield return scan;
        }
    }
}
