namespace OpcSyncIndex.Detection;

/// <summary>
/// The regions of a group's substations, by which results are totalled. Detection knows nothing of them.
/// </summary>
public sealed class RegionMap
{
    /// <summary>Stands for the region of a substation that has none.</summary>
    public const string Unassigned = "No region";

    private readonly Dictionary<string, string> _regions;

    /// <summary>Takes each substation's name and its region, which may be null or empty.</summary>
    public RegionMap(IEnumerable<(string Substation, string? Region)> substations)
    {
        _regions =
            substations.ToDictionary(one => one.Substation, one => one.Region is [_, ..] ? one.Region : Unassigned);
        Names = _regions.Values.All(region => region == Unassigned)
            ? []
            : [.. _regions.Values.Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>In alphabetical order; empty if no substation has a region.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>A substation's region, or <see cref="Unassigned"/>.</summary>
    public string Of(string substation) => _regions.GetValueOrDefault(substation, Unassigned);

    /// <summary>
    /// The sum of the parts of an episode's members in each region, the largest first: the present parts while it is
    /// open, and the largest once it has ended. They are NaN under <see cref="DetectionMethod.Paper"/>.
    /// </summary>
    public IReadOnlyList<(string Region, double SwingMw)> Split(Episode episode)
    {
        ArgumentNullException.ThrowIfNull(episode);
        double PartOf(SubstationShare member) =>
            (episode.End is null ? member.PresentSwingMw : member.SwingMw) ?? double.NaN;

        var parts =
            episode.Substations.GroupBy(member => Of(member.Name), (region, members) => (region, Mw: members.Sum(PartOf)));
        return Names.Count == 0 ? [] : [.. parts.OrderByDescending(part => part.Mw)];
    }

    /// <summary>The <see cref="Split"/> as in "East 120 MW; West 77.2 MW".</summary>
    public string Describe(Episode episode) => string.Join("; ", Split(episode)
        .Select(part => double.IsNaN(part.SwingMw) ? part.Region : $"{part.Region} {Megawatts.Text(part.SwingMw)} MW"));
}
