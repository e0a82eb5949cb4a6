using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>The tags of one scan, by their paths below the group, and their values.</summary>
public static class ScanTags
{
    private const string Folder = "Substations.";
    private const string Input = "." + nameof(ScanResult.ActivePower);

    /// <summary>The group's own tags. Each substation's two follow them.</summary>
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

    public static string ActivePower(string substation) => Folder + substation + Input;

    public static string Participation(string substation) => $"{Folder}{substation}.{nameof(ScanResult.Participation)}";

    /// <summary>Null for a tag that is not an <see cref="ActivePower"/>.</summary>
    public static string? SubstationOfInput(string tag) =>
        tag.EndsWith(Input, StringComparison.Ordinal) ? tag[Folder.Length..^Input.Length] : null;

    internal static IReadOnlyList<string> Of(IEnumerable<string> substations) =>
        [.. OfGroup, .. substations.SelectMany(name => new[] { ActivePower(name), Participation(name) })];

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
            var power = scan.ActivePower[substation];
            var at = group.Length + (2 * substation);
            values[at] = double.IsFinite(power) ? TagValues.Good(power) : new(bad);
            values[at + 1] = double.IsFinite(power) ? OfWindow(scan.Participation[substation]) : new(bad);
        }

        TagValue OfWindow(double number) => Result(scan.HasIndex ? number : double.NaN);

        TagValue Result(double number) =>
            new(double.IsFinite(number) || scan.Quality == ScanQuality.Bad ? quality : TagQuality.Waiting, number);
    }
}
