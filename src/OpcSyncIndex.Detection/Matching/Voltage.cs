using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>Tells a shared swing from what the grid's voltage does to all loads at once.</summary>
internal static class Voltage
{
    /// <summary>Peak to peak over deviation: 2 for an even square wave, and more for any other shape.</summary>
    private const double Crest = 2;

    /// <summary>A leak with this memory passes cycles of up to 2π × 16 ticks, and takes drift out.</summary>
    private const float MemoryTicks = 16;

    /// <summary>
    /// A tag that follows with less than this share of a member's swing may only feel that member's voltage.
    /// </summary>
    private const double SlightShare = 0.1;

    /// <summary>
    /// Whether the swing that two tags share, the root of their covariance, is within what voltage moves.
    /// </summary>
    public static bool Explains(Rung rung, Nomination pair)
    {
        var late = rung.Signals[pair.Late];
        var early = rung.Signals[pair.Early];
        var ticks = Math.Min(pair.Window, rung.LevelTicks);
        var lateSwings = Swings(late, 0, stackalloc float[ticks]);
        var earlySwings = Swings(early, pair.Lag, stackalloc float[ticks]);
        var covariance = TensorPrimitives.Dot<float>(lateSwings, earlySwings) / ticks;
        return Crest * Crest * Math.Abs(covariance) < late.VoltageMw * early.VoltageMw;
    }

    /// <summary>Whether a tag follows a member only slightly, and within what voltage moves.</summary>
    public static bool Explains(Rung rung, Participant follower, Participant member, int ticks)
    {
        var signal = rung.Signals[follower.Tag];
        var own = Swings(signal, (int)Math.Clamp(follower.Lead, 0, rung.WidestLag), stackalloc float[ticks]);
        var members = Swings(rung.Signals[member.Tag], (int)member.Lead, stackalloc float[ticks]);
        var memberSquares = TensorPrimitives.SumOfSquares<float>(members);
        var share = Math.Abs(TensorPrimitives.Dot<float>(own, members)) / memberSquares;
        return share < SlightShare && share * Crest * Math.Sqrt(memberSquares / ticks) < signal.VoltageMw;
    }

    /// <summary>The load in MW from an age on, with its drift and its mean taken out.</summary>
    private static Span<float> Swings(TagSignal signal, int age, Span<float> swings)
    {
        var levels = signal.Levels.Values.Slice(age, swings.Length + 1);
        var swing = 0f;
        for (var i = swings.Length - 1; i >= 0; i--)
        {
            swing = swing * (1 - 1 / MemoryTicks) + (levels[i] - levels[i + 1]);
            swings[i] = swing;
        }
        TensorPrimitives.Subtract(swings, TensorPrimitives.Average<float>(swings), swings);
        return swings;
    }
}
