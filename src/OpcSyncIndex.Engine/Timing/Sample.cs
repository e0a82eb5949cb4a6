using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

internal enum SampleKind : byte
{
    /// <summary>A new value, at its own stamp.</summary>
    Stamped,

    /// <summary>A new value whose stamp was unusable, at the server's time.</summary>
    Fallback,

    /// <summary>How the tag was found. What came before is unknown.</summary>
    Initial,

    /// <summary>A value that we have had, sent again.</summary>
    Resent,
}

/// <summary>A tag's value from some time on.</summary>
/// <param name="Value">In MW; NaN if the source calls it bad; <see cref="Unknown.Value"/> if it has not said.</param>
/// <param name="Stamp">The time that came with it, whatever that is worth.</param>
internal readonly record struct Sample(InputTag Tag, DateTime Time, double Value, SampleKind Kind, DateTime Stamp)
{
    /// <summary>What the tag did between its last sample and this one is unknown.</summary>
    public bool FollowsLoss { get; init; }
}

/// <summary>What a source says of time, with each batch of samples.</summary>
/// <param name="Horizon">The time up to which it has reported every tag.</param>
/// <param name="Present">The time that it has now, even if this delivery was long on its way.</param>
/// <param name="MovedTo">Set if its clock has just been found to have moved: where the samples begin.</param>
internal readonly record struct Delivery(
    SourceSettings Source, ISourceArchive Archive, DateTime Horizon, DateTime Present, DateTime? MovedTo);

/// <summary>
/// The value of a tag of which we have no word. Unlike a bad one, which is NaN, it may be filled in later.
/// </summary>
internal static class Unknown
{
    public const double Value = double.NegativeInfinity;

    public static bool Is(double value) => double.IsNegativeInfinity(value);
}
