using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Web.Page;

/// <param name="More">The range holds older episodes than these.</param>
internal sealed record EpisodeList(IReadOnlyList<EpisodeRow> Episodes, bool More);

/// <param name="More">The range holds older violations than these.</param>
internal sealed record ViolationList(IReadOnlyList<Violation> Violations, bool More);

/// <summary>A region's part in an episode: the present one if it is open, and otherwise its members' largest.</summary>
internal sealed record RegionPart(string Name, double SwingMw);

/// <param name="Through">Its end, or the last scan known to belong to it.</param>
/// <param name="Leaders">The substations that swing most: now if it is open, and otherwise over all of it.</param>
internal sealed record EpisodeRow(
    DateTime Start,
    DateTime? End,
    DateTime Through,
    double PeakIndex,
    double SwingMw,
    double ReserveImpactMw,
    bool Backfilled,
    int Substations,
    IReadOnlyList<SubstationShare> Leaders,
    EpisodeKind? Kind,
    DateTime? Onset,
    DateTime? Finish,
    double? PeriodSeconds,
    double PresentSwingMw,
    double CoincidenceFactor,
    IReadOnlyList<RegionPart> Regions)
{
    private const int MostLeaders = 10;

    public static EpisodeRow Of(StoredEpisode stored, RegionMap regions) =>
        Of(stored.Episode, stored.Through, stored.Backfilled, regions);

    public static EpisodeRow Of(Episode episode, DateTime through, bool backfilled, RegionMap regions) => new(
        episode.Start,
        episode.End,
        episode.End ?? through,
        episode.PeakIndex,
        episode.SwingMw,
        episode.ReserveImpactMw,
        backfilled,
        episode.Substations.Count,
        LeadersOf(episode),
        episode.Kind,
        episode.Onset,
        episode.Finish,
        episode.PeriodSeconds,
        episode.PresentSwingMw,
        episode.CoincidenceFactor,
        [.. regions.Split(episode).Select(part => new RegionPart(part.Region, part.SwingMw))]);

    private static List<SubstationShare> LeadersOf(Episode episode) =>
    [
        .. episode.Substations
            .OrderByDescending(one => episode.End is null ? one.PresentSwingMw : null)
            .ThenByDescending(one => one.Share)
            .Take(MostLeaders),
    ];
}
