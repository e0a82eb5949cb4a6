using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// How often a load has crossed its own range since an onset. A dip or a rise does so once or twice, a cycle more
/// often.
/// </summary>
/// <param name="Edges">The number of crossings.</param>
/// <param name="Direction">Of the first: 1 for up and -1 for down.</param>
/// <param name="FirstAge">The age of the first value past the first crossing.</param>
/// <param name="LastAge">The same for the last crossing.</param>
internal readonly record struct Excursion(int Edges, int Direction, int FirstAge, int LastAge)
{
    /// <summary>Chosen: the level before the onset is the mean of this many ticks.</summary>
    public const int BeforeTicks = 14;

    /// <summary>Fitted: a crossing goes from within this share of one end of the range to within as much of the other.</summary>
    private const float EndShare = 0.36f;

    public bool IsCycle => Edges > 2;

    /// <summary>The age of the newest value of a dip or a rise.</summary>
    public int NewestAge => Edges == 2 ? LastAge + 1 : 0;

    /// <summary>How long a dip or a rise has lasted.</summary>
    public int Ticks => FirstAge + 1 - NewestAge;

    /// <param name="levels">The load, newest first, with <see cref="BeforeTicks"/> values from before the onset at its end.</param>
    public static Excursion Of(ReadOnlySpan<float> levels)
    {
        var since = levels[..^BeforeTicks];
        var before = TensorPrimitives.Average(levels[^BeforeTicks..]);
        var lowest = Math.Min(before, TensorPrimitives.Min(since));
        var highest = Math.Max(before, TensorPrimitives.Max(since));
        var margin = EndShare * (highest - lowest);

        var side = before > (lowest + highest) / 2 ? 1 : -1;
        var excursion = new Excursion(0, -side, since.Length - 1, since.Length - 1);
        for (var age = since.Length - 1; age >= 0; age--)
        {
            var hasCrossed = side > 0 ? since[age] < lowest + margin : since[age] > highest - margin;
            if (!hasCrossed)
                continue;
            side = -side;
            var firstAge = excursion.Edges == 0 ? age : excursion.FirstAge;
            excursion = new Excursion(excursion.Edges + 1, excursion.Direction, firstAge, age);
        }
        return excursion;
    }
}
