using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>How well the residuals of a track's members agree in a short window, with their delays taken out.</summary>
/// <param name="Cosine">The mean cosine of all pairs, beyond the group's background.</param>
/// <param name="Activity">The members' power over their usual one. Loads at rest say little, for or against.</param>
internal readonly record struct Agreement(double Cosine, double Activity)
{
    public const int WindowTicks = 8;

    /// <summary>That of the window that ends at an age; null if fewer than two members fill it.</summary>
    public static Agreement? At(Track track, Rung rung, int age)
    {
        Span<float> sum = stackalloc float[WindowTicks];
        Span<float> window = stackalloc float[WindowTicks];
        var good = 0;
        var moving = 0;
        var power = 0.0;
        var usualPower = 0.0;
        for (var i = 0; i < track.Present.Count; i++)
        {
            var signal = rung.Signals[track.Present[i].Tag];
            var lead = rung.LeadOf(track.Present[i]);
            if (signal.Run < WindowTicks + lead)
                continue;
            good++;
            signal.Residuals.Read(age + lead, window);
            var squares = Sums.OfSquares(window);
            power += squares / WindowTicks;
            usualPower += signal.UsualPower;
            if (!float.IsNormal(squares))
                continue;
            moving++;
            TensorPrimitives.MultiplyAdd(window, 1 / MathF.Sqrt(squares), sum, sum);
        }
        if (good < 2)
            return null;
        var cosine = moving < 2 ? 0 : (Sums.OfSquares(sum) - moving) / (moving * (moving - 1.0));
        return new Agreement(cosine - rung.Background.Correlation, usualPower > 0 ? power / usualPower : 1);
    }
}
