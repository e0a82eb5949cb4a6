using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>The amplitude in each band, of the summed load and of each substation.</summary>
public static class BandTags
{
    public const string Folder = nameof(ScanResult.Bands);

    /// <summary>History tells a substation's own tags by these endings.</summary>
    internal static IReadOnlyList<string> ReservedNames { get; } =
        [nameof(ScanResult.ActivePower), nameof(ScanResult.Swing), nameof(ScanResult.Ramp)];

    public static string OfSum(string band) => $"{Folder}.{band}";

    public static string Of(string substation, string band) => $"Substations.{substation}.{OfSum(band)}";

    internal static IEnumerable<string> Of(GroupSettings group) => group.Bands.SelectMany(band =>
        group.Substations.Select(substation => Of(substation.Name, band.Name)).Prepend(OfSum(band.Name)));

    /// <summary>Writes them at the end of a stored scan's values.</summary>
    /// <param name="bad">What to call a value that bad input has left unknown.</param>
    internal static void Fill(ScanResult scan, TagQuality bad, Span<TagValue> stored)
    {
        var substations = scan.ActivePower.Length;
        var next = stored.Length - scan.Bands.Count * (1 + substations);
        for (var index = 0; index < scan.Bands.Count; index++)
        {
            var band = scan.Bands[index];
            var sum = next++;
            var areAllCertain = true;
            for (var at = 0; at < substations; at++)
            {
                var isGood = double.IsFinite(scan.ActivePower[at]);
                stored[next++] = isGood ? ValueOf(band.Amplitudes[at], band.IsCertain(at)) : new(bad);
                areAllCertain &= band.IsCertain(at) || scan.OutOfService[at];
            }

            stored[sum] = scan.Quality == ScanQuality.Bad ? new(bad) : ValueOf(band.AggregateAmplitude, areAllCertain);
        }
    }

    private static TagValue ValueOf(double megawatts, bool isCertain) => double.IsFinite(megawatts)
        ? new(isCertain ? TagQuality.Good : TagQuality.Uncertain, megawatts)
        : new(TagQuality.Waiting);
}
