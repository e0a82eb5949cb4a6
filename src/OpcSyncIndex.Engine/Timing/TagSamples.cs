using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// Some tags' samples, waiting for their scans. It has no clock and never moves by itself: it is the aligner that
/// recordings use, and each tag's newest sample. Times here include the tag's offset.
/// </summary>
internal sealed class TagSamples
{
    private const int MostPendingScans = 65_536;

    private readonly TimeSpan _period;
    private readonly ScanAligner _aligner;
    private readonly (DateTime Time, double Value)[] _newest;
    private int _firstWaiting;

    public TagSamples(int tags, TimeSpan period, DateTime start)
    {
        _period = period;
        _aligner = new(tags, new() { ScanSeconds = period.TotalSeconds, MaxPendingScans = MostPendingScans });
        _newest = new (DateTime, double)[tags];
        StartAt(start);
        for (var tag = 0; tag < tags; tag++)
            Put(tag, Times.LongAgo, Unknown.Value);
    }

    public DateTime NextScan { get; private set; }

    /// <summary>Samples for which there was no room.</summary>
    public long LostSamples => _aligner.LostSamples;

    /// <summary>Whether every tag has a sample at or after the next scan, so that nothing can change it.</summary>
    public bool IsComplete
    {
        get
        {
            while (_firstWaiting < _newest.Length && _newest[_firstWaiting].Time >= NextScan)
                _firstWaiting++;
            return _firstWaiting == _newest.Length;
        }
    }

    public (DateTime Time, double Value) NewestOf(int tag) => _newest[tag];

    public void StartAt(DateTime time)
    {
        _aligner.StartAt(time);
        NextScan = Times.ScanAtOrAfter(time, _period);
        _firstWaiting = 0;
    }

    /// <summary>Of two samples with one time, the later added wins.</summary>
    public void Put(int tag, DateTime time, double value)
    {
        // The aligner would take a few of these for a step of the clock.
        if (_newest[tag].Time - time >= Times.MostBehind)
            return;
        _aligner.Add(tag, time, value);
        if (time >= _newest[tag].Time)
            _newest[tag] = (time, value);
    }

    public DateTime Take(Span<double> values)
    {
        _aligner.TryTakeThrough(NextScan, out var time, values);
        NextScan = time + _period;
        _firstWaiting = 0;
        return time;
    }

    /// <summary>Hands the waiting samples of some tags to another. This one is then of no more use.</summary>
    /// <param name="places">For each tag here, its place in the other; negative for none.</param>
    public void PourInto(TagSamples other, int[] places)
    {
        var row = new double[_newest.Length];
        var end = Times.Min(_newest.Max(newest => newest.Time), NextScan + (MostPendingScans * _period));
        while (other._period == _period && NextScan < end)
        {
            var time = Take(row);
            for (var tag = 0; tag < row.Length; tag++)
            {
                if (places[tag] >= 0 && time < _newest[tag].Time)
                    other.Put(places[tag], time, row[tag]);
            }
        }

        for (var tag = 0; tag < row.Length; tag++)
        {
            if (places[tag] >= 0)
                other.Put(places[tag], _newest[tag].Time, _newest[tag].Value);
        }
    }
}
