using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>
/// The heartbeat and each substation's flags at one scan. It only holds on to the scan's immutable lists, so flags that
/// nobody reads cost nothing.
/// </summary>
/// <param name="count">How many scans the group has had.</param>
/// <param name="bad">What to call a value that bad input has left unknown.</param>
internal sealed class ScanPoints(ScanResult scan, long count, TagQuality bad, OutageList outages) : IPointValues
{
    private const string Heartbeat = nameof(Heartbeat);
    private const string InEpisode = nameof(InEpisode);
    private const string InViolation = nameof(InViolation);

    private readonly IReadOnlyList<Episode> _episodes = scan.OpenEpisodes;
    private readonly IReadOnlyList<Violation> _violations = scan.OpenViolations;
    private readonly TagQuality _quality = scan.Quality == ScanQuality.Bad ? bad : TagQuality.Good;
    private ILookup<string, SubstationShare>? _parts;
    private HashSet<string>? _violators;

    public static IReadOnlyList<string> OfGroup { get; } = [Heartbeat];

    public static IReadOnlyList<string> OfSubstation { get; } = [InEpisode, InViolation, ScanTags.EpisodeSwing];

    public DateTime Time { get; } = scan.Time;

    public TagValue Of(string name, string substation) => name switch
    {
        Heartbeat => TagValues.Count(count),
        InEpisode => new(_quality, PartsOf(substation).Any() ? 1 : 0),
        InViolation => new(_quality, IsInViolation(substation) ? 1 : 0),
        _ => new(_quality, PartsOf(substation).Max(part => part.PresentSwingMw) ?? 0),
    };

    /// <summary>An episode goes on naming a member that was taken out of service.</summary>
    private IEnumerable<SubstationShare> PartsOf(string substation)
    {
        if (_episodes.Count == 0 || outages.Orders.GetValueOrDefault(substation) is { Return: null })
            return [];
        _parts ??= _episodes.SelectMany(episode => episode.Substations).ToLookup(part => part.Name);
        return _parts[substation];
    }

    private bool IsInViolation(string substation)
    {
        _violators ??= [.. _violations.Select(violation => violation.Substation)];
        return _violators.Contains(substation);
    }
}
