namespace OpcSyncIndex.Engine.Tests.Rig;

internal enum StampFault
{
    None,
    Missing,
    Frozen,
    Year1899,
    LocalTimeEast,
    LocalTimeWest,

    /// <summary>Local time, but UTC in every fourth second, as from a gateway that also polls.</summary>
    Mixed,
}

/// <summary>One value as a fake source recorded it.</summary>
/// <param name="At">When the tag truly took it.</param>
internal readonly record struct Change(DateTime At, double Value, DateTime SourceTime, DateTime ServerTime);

/// <summary>A tag whose true value at every moment is known.</summary>
/// <param name="period">The time between its changes; zero for a steady load.</param>
internal sealed class FakeTag(string name, TimeSpan period)
{
    public static readonly TimeSpan East = TimeSpan.FromHours(2);
    public static readonly TimeSpan West = TimeSpan.FromHours(-5);

    public string Name => name;

    public TimeSpan Period { get; set; } = period;

    /// <summary>Every value that it has had, oldest first.</summary>
    public List<Change> Changes { get; } = [];

    public StampFault Stamps { get; set; }

    public bool IsBad { get; set; }

    /// <summary>Is added to its load, as a swing that several share.</summary>
    public Func<DateTime, double>? Swing { get; set; }

    public bool HasHadStampFault { get; private set; }

    public double ValueAt(DateTime time) => Changes[Math.Max(0, IndexAt(time))].Value;

    /// <summary>Whether it had a value at some moment from one time through another.</summary>
    public bool Had(double value, DateTime first, DateTime last)
    {
        for (var index = Math.Max(0, IndexAt(first)); index <= IndexAt(last); index++)
        {
            if (Changes[index].Value.Equals(value))
                return true;
        }

        return false;
    }

    /// <summary>Takes its next value if one is due, and returns whether it did.</summary>
    /// <param name="clock">How far its server's clock is ahead.</param>
    public bool Advance(DateTime now, TimeSpan clock, SourceTraits traits)
    {
        var isDue = Period > TimeSpan.Zero && (now - traits.Phase).Ticks % Period.Ticks == 0;
        var changesQuality = Changes.Count == 0 || IsBad != double.IsNaN(Changes[^1].Value);
        if (!changesQuality && (!isDue || IsBad))
            return false;

        var load = (100 * (name[0] - 'A' + 1)) + Noise(now) + (Swing?.Invoke(now) ?? 0);
        var stamp = StampAt(now + clock);
        var serverTime = traits.CopiesStamps ? stamp : now + clock + TimeSpan.FromTicks(1);
        Changes.Add(new Change(now, IsBad ? double.NaN : load, stamp, serverTime));
        HasHadStampFault |= Stamps != StampFault.None;
        return true;
    }

    private double Noise(DateTime time)
    {
        var bits = (ulong)((time.Ticks / TimeSpan.TicksPerMillisecond) + (name[0] * 7919L)) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9;
        return ((bits ^ (bits >> 32)) & 0xFFFFFF) / (double)0x800000;
    }

    private DateTime StampAt(DateTime time) => Stamps switch
    {
        StampFault.Missing => default,
        StampFault.Frozen => Changes.Count > 0 ? Changes[^1].SourceTime : time,
        StampFault.Year1899 => new DateTime(1899, 12, 30, 0, 0, 0, DateTimeKind.Utc),
        StampFault.LocalTimeEast => time + East,
        StampFault.LocalTimeWest => time + West,
        StampFault.Mixed when time.Second % 4 != 0 => time + East,
        _ => time,
    };

    private int IndexAt(DateTime time)
    {
        var low = 0;
        var high = Changes.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (Changes[middle].At <= time)
                low = middle + 1;
            else
                high = middle;
        }

        return low - 1;
    }
}
