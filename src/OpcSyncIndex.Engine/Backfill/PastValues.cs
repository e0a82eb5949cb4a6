using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>
/// The values that a source's history has given for one tag, in order, at their times on the time line.
/// </summary>
internal sealed class PastValues
{
    /// <summary>A pause of more than this many of the usual spacings may be a hole in the history.</summary>
    public const int UsualSpacingsHeld = 3;

    /// <summary>A spacing beyond this many of the usual one has room for a value that was left out.</summary>
    public const double OffBeat = 1.5;

    private const int FewestForPace = 6;
    private const double ShareOnBeat = 0.85;

    private readonly Dictionary<DateTime, double> _byTime = [];
    private DateTime[]? _times;
    private Pace? _pace;

    public int Count => _byTime.Count;

    public DateTime[] Times => _times ??= [.. _byTime.Keys.Order()];

    /// <summary>The median time between its values; zero with too few to tell.</summary>
    public TimeSpan UsualSpacing => (_pace ??= MeasurePace()).Usual;

    /// <summary>Whether it is recorded at a steady pace, so that a pause is a hole and not a steady load.</summary>
    public bool IsRegular => (_pace ??= MeasurePace()).IsRegular;

    /// <summary>Whether it has had some value more than once, as a coarse measurement does.</summary>
    public bool HasRepeats => (_pace ??= MeasurePace()).HasRepeats;

    public double this[int index] => _byTime[Times[index]];

    /// <summary>The median of the spacings of some times, which are in order; zero with fewer than four.</summary>
    public static TimeSpan UsualSpacingOf(DateTime[] times) =>
        times.Length <= UsualSpacingsHeld ? TimeSpan.Zero : Timing.Times.Median(SpacingsOf(times));

    /// <summary>The index of the last of some times that is not after a time; -1 if there is none.</summary>
    public static int IndexAt(DateTime[] times, DateTime time) =>
        Array.BinarySearch(times, time) is var index && index >= 0 ? index : ~index - 1;

    /// <summary>Returns whether the time is new.</summary>
    public bool Add(DateTime time, double value)
    {
        _times = null;
        _pace = null;
        if (_byTime.TryAdd(time, value))
            return true;

        // Two values for one instant, in an order that cannot be trusted.
        if (!_byTime[time].Equals(value))
            _byTime[time] = Unknown.Value;
        return false;
    }

    /// <summary>Whether no value can have been left out between the one before a time and that time.</summary>
    public bool IsOnBeat(DateTime time)
    {
        var index = IndexAt(Times, time);
        if (index < 0 || Times[index] == time)
            return index >= 0;
        return IsRegular && index + 1 < Count && Times[index + 1] - Times[index] <= OffBeat * UsualSpacing;
    }

    private static List<TimeSpan> SpacingsOf(DateTime[] times) =>
        [.. times.Zip(times.Skip(1), (one, next) => next - one)];

    private Pace MeasurePace()
    {
        var usual = UsualSpacingOf(Times);
        var spacings = SpacingsOf(Times);

        // The two longest may be the hole itself and the step from a value far outside the range.
        var onBeat = spacings.Count(spacing => spacing <= OffBeat * usual);
        var isRegular = spacings.Count >= FewestForPace && onBeat >= ShareOnBeat * (spacings.Count - 2);
        var values = _byTime.Values.Where(double.IsFinite).ToList();
        return new Pace(usual, isRegular, HasRepeats: values.Distinct().Count() < values.Count);
    }

    private readonly record struct Pace(TimeSpan Usual, bool IsRegular, bool HasRepeats);
}
