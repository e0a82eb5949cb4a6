using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>The tags of one scan, by their paths below the group, and their values.</summary>
public static class ScanTags
{
    public const string EpisodePeriod = "EpisodePeriod";
    public const string EpisodeKind = "EpisodeKind";
    public const string EpisodeSwing = "EpisodeSwing";

    /// <summary>How many stored columns only tell, by their names, under which settings the scan was made.</summary>
    internal const int Marks = 3;

    private const string SwingEnding = "." + nameof(ScanResult.Swing);
    private const string RampEnding = "." + nameof(ScanResult.Ramp);
    private const string Folder = "Substations.";
    private const string Input = "." + nameof(ScanResult.ActivePower);

    /// <summary>The group's own tags that come before the substations'.</summary>
    public static IReadOnlyList<string> OfGroup { get; } =
    [
        nameof(ScanResult.SynchronizationIndex),
        nameof(ScanResult.Baseline),
        nameof(ScanResult.CorrelationIndex),
        nameof(ScanResult.Cusum),
        nameof(ScanResult.CusumThreshold),
        nameof(ScanResult.Evidence),
        nameof(ScanResult.AggregatePower),
        nameof(ScanResult.AggregateSwing),
        nameof(ScanResult.CoincidenceFactor),
        nameof(ScanResult.ReserveImpact),
        nameof(ScanResult.EpisodeActive),
        nameof(ScanResult.LeadingSubstations),
        nameof(ScanResult.State),
    ];

    /// <summary>What each of the <see cref="Marks"/> holds.</summary>
    internal static TagValue Mark => new(TagQuality.Waiting);

    public static string ActivePower(string substation) => Folder + substation + Input;

    public static string Participation(string substation) => $"{Folder}{substation}.{nameof(ScanResult.Participation)}";

    /// <summary>Null for a tag that is not an <see cref="ActivePower"/>.</summary>
    public static string? SubstationOfInput(string tag) =>
        tag.EndsWith(Input, StringComparison.Ordinal) ? tag[Folder.Length..^Input.Length] : null;

    /// <summary>Whether it is one of this substation's tags, and not one of a substation such as "Bus4.1".</summary>
    public static bool IsOf(string substation, string tag)
    {
        var prefix = $"{Folder}{substation}.";
        if (!tag.StartsWith(prefix, StringComparison.Ordinal))
            return false;
        return tag[prefix.Length..].Split('.') is [_] or [BandTags.Folder, _];
    }

    public static string Swing(string substation) => Folder + substation + SwingEnding;

    public static string Ramp(string substation) => Folder + substation + RampEnding;

    /// <summary>Null for a tag that is not a <see cref="Swing"/> or a <see cref="Ramp"/>.</summary>
    internal static string? SubstationOfMovement(string tag)
    {
        var isMovement = tag.EndsWith(SwingEnding, StringComparison.Ordinal) || tag.EndsWith(RampEnding, StringComparison.Ordinal);
        return isMovement && tag.StartsWith(Folder, StringComparison.Ordinal) ? tag[Folder.Length..tag.LastIndexOf('.')] : null;
    }

    internal static IEnumerable<string> MovementsOf(IEnumerable<string> substations) =>
        substations.SelectMany(name => new[] { Swing(name), Ramp(name) });

    /// <summary>The tags that are stored.</summary>
    internal static IReadOnlyList<string> Of(IEnumerable<string> substations) =>
    [
        .. OfGroup,
        .. substations.SelectMany(name => new[] { ActivePower(name), Participation(name) }),
        EpisodePeriod,
        EpisodeKind,
        EpisodeSwing,
    ];

    /// <summary>The columns of a stored scan. The first <see cref="Marks"/> are no tags.</summary>
    internal static IReadOnlyList<string> StoredFor(GroupSettings group) =>
    [
        MovementTags.SpansColumn(group.Detector),
        InputMeanings.ColumnOf(group),
        StoredLimits.ColumnOf(group),
        .. Of(group.Substations.Select(substation => substation.Name)),
        .. BandTags.Of(group),
    ];

    internal static TagValue PowerOf(ScanResult scan, int substation, TagQuality bad) =>
        double.IsFinite(scan.ActivePower[substation]) ? TagValues.Good(scan.ActivePower[substation]) : new(bad);

    /// <summary>Writes the values of the stored columns.</summary>
    /// <param name="bad">What to call a value that bad input has left unknown.</param>
    internal static void Fill(ScanResult scan, TagQuality bad, Span<TagValue> values)
    {
        var quality = scan.Quality switch
        {
            ScanQuality.Good => TagQuality.Good,
            ScanQuality.Uncertain => TagQuality.Uncertain,
            _ => bad,
        };
        ReadOnlySpan<TagValue> group =
        [
            Mark,
            Mark,
            Mark,
            OfWindow(scan.SynchronizationIndex),
            Result(scan.Baseline),
            OfWindow(scan.CorrelationIndex),
            OfWindow(scan.Cusum),
            Result(scan.CusumThreshold),
            OfWindow(scan.Evidence),
            Result(scan.AggregatePower),
            Result(scan.AggregateSwing),
            OfWindow(scan.CoincidenceFactor),
            OfWindow(scan.ReserveImpact),
            Result(scan.EpisodeActive ? 1 : 0),
            new(quality, Text: scan.LeadingSubstations),
            TagValues.Good((int)scan.State),
        ];
        group.CopyTo(values);
        for (var substation = 0; substation < scan.ActivePower.Length; substation++)
        {
            var at = group.Length + (2 * substation);
            values[at] = PowerOf(scan, substation, bad);
            values[at + 1] = values[at].HasValue ? OfWindow(scan.Participation[substation]) : new(bad);
        }

        var cycle = scan.EpisodeActive ? scan.OpenEpisodes.LastOrDefault(episode => episode.PeriodSeconds is not null) : null;
        var largest = scan.EpisodeActive ? scan.OpenEpisodes.MaxBy(episode => episode.PresentSwingMw) : null;
        var ofEpisodes = values[(group.Length + (2 * scan.ActivePower.Length))..];
        ofEpisodes[0] = Result(cycle?.PeriodSeconds ?? 0);
        ofEpisodes[1] = Result(largest is null ? 0 : 1 + (int)(largest.Kind ?? Detection.EpisodeKind.Cycle));
        ofEpisodes[2] = Result(largest?.PresentSwingMw ?? 0);
        BandTags.Fill(scan, bad, values);

        TagValue OfWindow(double number) => Result(scan.HasIndex ? number : double.NaN);

        TagValue Result(double number) =>
            new(double.IsFinite(number) || scan.Quality == ScanQuality.Bad ? quality : TagQuality.Waiting, number);
    }
}
