namespace OpcSyncIndex.Detection;

/// <summary>A sample and the first scan that may take it.</summary>
internal readonly record struct Sample(long Scan, long Ticks, double Value);

/// <summary>One tag's standing value, and its newest sample for each open scan, in order.</summary>
internal sealed class TagBuffer
{
    private Sample[] _ring = new Sample[4];
    private int _head;

    public int Count { get; private set; }

    public Sample Held { get; set; } = new(long.MinValue, long.MinValue, double.NaN);

    public long NewestTicks { get; set; } = long.MinValue;

    /// <summary>How many samples in a row were far older than the newest.</summary>
    public int FarBehind { get; set; }

    public long FirstScan => Count > 0 ? this[0].Scan : long.MaxValue;

    private ref Sample this[int position] => ref _ring[(_head + position) & (_ring.Length - 1)];

    public void Insert(Sample sample)
    {
        var position = Count;
        while (position > 0 && this[position - 1].Scan > sample.Scan)
            position--;
        if (position > 0 && this[position - 1].Scan == sample.Scan)
        {
            if (sample.Ticks >= this[position - 1].Ticks)
                this[position - 1] = sample;
            return;
        }
        if (Count == _ring.Length)
            (_ring, _head) = ([.. _ring.AsSpan(_head), .. _ring.AsSpan(0, _head), .. new Sample[Count]], 0);
        for (var later = Count++; later > position; later--)
            this[later] = this[later - 1];
        this[position] = sample;
    }

    public void AdvanceTo(long scan)
    {
        for (; Count > 0 && this[0].Scan <= scan; Count--)
            (Held, _head) = (this[0], (_head + 1) & (_ring.Length - 1));
    }

    /// <summary>Forgets every time, after a clock stepped back. The newest value still stands.</summary>
    public void Rewind(long ticks)
    {
        AdvanceTo(long.MaxValue);
        Held = Held with { Ticks = Math.Min(Held.Ticks, ticks) };
        (NewestTicks, FarBehind) = (long.MinValue, 0);
    }
}
