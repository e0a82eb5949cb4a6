using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>A track's coincidence factor and reserve impact: those of the index, but of the members alone.</summary>
internal static class Reserve
{
    /// <summary>Takes the members' newest ticks into the track's peaks.</summary>
    public static void Measure(Track track, Rung rung, int ticks)
    {
        var variances = 0.0;
        foreach (var member in track.Present)
            variances += Math.Pow(TensorPrimitives.StdDev(Track.LevelsOf(member, rung)[..ticks]), 2);
        var independent = Math.Sqrt(variances);
        var together = TensorPrimitives.StdDev<float>(track.SumLevels(rung, stackalloc float[ticks]));
        track.CoincidenceFactor = Math.Max(track.CoincidenceFactor, independent > 0 ? together / independent : 1);
        track.ReserveMw = Math.Max(track.ReserveMw, track.Group.Options.ReserveFactor * (together - independent));
    }
}
