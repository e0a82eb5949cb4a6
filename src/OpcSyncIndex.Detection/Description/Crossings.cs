using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// How often a load has gone from one end of its range to the other. A dip, a rise or a ramp does so once or twice, and
/// a cycle more often.
/// </summary>
internal readonly record struct Crossings
{
    /// <summary>This share of the range, at either end of it, counts as that end.</summary>
    private const double EndShare = 0.3;

    public int Count { get; private init; }

    /// <summary>
    /// How far the load has gone past its old level, against its first crossing, as a share of its range.
    /// </summary>
    public double OvershootShare { get; private init; }

    /// <summary>The age of the last value before the load came back from its first crossing.</summary>
    public int ReturnAge { get; private init; }

    /// <summary>The age of the value that completed the last crossing.</summary>
    public int LastAge { get; private init; }

    /// <summary>For how many ticks the last crossing was between the ends.</summary>
    public int TransitTicks { get; private init; }

    /// <summary>The ticks from the third last crossing to the last; 0 with fewer.</summary>
    public int PeriodTicks { get; private init; }

    /// <summary>Whether the load is between the ends now.</summary>
    public bool IsInTransit { get; private init; }

    /// <summary>How many ticks more a straight crossing takes to the very end of the range.</summary>
    public double TicksToComplete => TransitTicks * EndShare / (1 - 2 * EndShare);

    public bool IsCycle => Count > 2;

    /// <param name="levels">The load, newest first.</param>
    /// <param name="beforeMw">The level from which it set out.</param>
    /// <param name="direction">That of its first crossing: 1 for up and -1 for down; 0 to start at the first end that it touches.</param>
    public static Crossings Of(ReadOnlySpan<float> levels, float beforeMw, int direction)
    {
        var lowest = Math.Min(beforeMw, TensorPrimitives.Min(levels));
        var highest = Math.Max(beforeMw, TensorPrimitives.Max(levels));
        var margin = EndShare * (highest - lowest);
        int EndOf(float level) => level > highest - margin ? 1 : level < lowest + margin ? -1 : 0;

        var crossings = new Crossings
        {
            LastAge = levels.Length,
            IsInTransit = EndOf(levels[0]) == 0,
            OvershootShare = (direction > 0 ? beforeMw - lowest : highest - beforeMw) / (highest - lowest),
        };
        var end = -direction;
        var leftAge = levels.Length;
        var secondLastAge = 0;
        for (var age = levels.Length - 1; age >= 0; age--)
        {
            var now = EndOf(levels[age]);
            end = end == 0 ? now : end;
            if (now != 0 && now != end)
            {
                var previous = crossings;
                crossings = previous with
                {
                    Count = previous.Count + 1,
                    ReturnAge = previous.Count == 1 ? leftAge : previous.ReturnAge,
                    LastAge = age,
                    TransitTicks = leftAge - age - 1,
                    PeriodTicks = previous.Count >= 2 ? secondLastAge - age : 0,
                };
                secondLastAge = previous.LastAge;
                end = now;
            }
            leftAge = now == end ? age : leftAge;
        }
        return crossings;
    }
}
