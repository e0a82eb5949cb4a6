namespace OpcSyncIndex.Detection;

/// <summary>
/// Turns samples into scans. A scan takes each tag's newest sample whose source time is not after it, and NaN for a tag without one.
/// The aligner has no clock: add samples, then take scans until none is closed. One thread at a time may use it.
/// </summary>
public sealed class ScanAligner
{
    private const double LongestSeconds = 366 * 86400.0;

    private readonly TagBuffer[] _tags;
    private readonly long[] _offsets;
    private readonly long _period, _origin, _maxDelay, _maxHold, _jump;
    private readonly int _maxPending;
    private long _next = long.MaxValue;
    private long _lastNow;
    private bool _started;
    private int _firstWaiting;

    /// <summary>Creates an aligner whose first scan is that of the earliest sample.</summary>
    /// <exception cref="ArgumentException">An option is out of bounds.</exception>
    public ScanAligner(int tagCount, AlignerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfLessThan(tagCount, 1);
        var hasScans = options is { ScanSeconds: >= 1e-6 and <= LongestSeconds, MaxPendingScans: > 0 };
        var hasWaits = options is { MaxDelaySeconds: >= 0 and <= LongestSeconds, MaxHoldSeconds: >= 0 };
        if (!hasScans || !hasWaits)
        {
            throw new ArgumentException(
                "The period and the number of pending scans must be above 0, and the delay and the hold 0 or more.",
                nameof(options));
        }
        var offsets = options.TimeOffsetSeconds ?? new double[tagCount];
        if (offsets.Count != tagCount || !offsets.All(offset => Math.Abs(offset) <= LongestSeconds))
            throw new ArgumentException("Give each tag a time offset of at most a year.", nameof(options));

        _tags = [.. Enumerable.Range(0, tagCount).Select(_ => new TagBuffer())];
        _offsets = [.. offsets.Select(Ticks)];
        _period = Ticks(options.ScanSeconds);
        _origin = options.Origin.Ticks;
        _maxPending = options.MaxPendingScans;

        // A tag that is moved back in time delivers that much later.
        _maxDelay = Ticks(options.MaxDelaySeconds) - Math.Min(0, _offsets.Min());
        _maxHold = Ticks(Math.Min(options.MaxHoldSeconds, 10_000 * LongestSeconds));
        _jump = Math.Max(TimeSpan.TicksPerMinute, 10 * _period) + _maxDelay;
    }

    /// <summary>
    /// Samples that came after their scan had closed. Such a sample still stands for later scans if it is the tag's
    /// newest.
    /// </summary>
    public long LateSamples { get; private set; }

    /// <summary>Samples that were older than one that their tag had already delivered.</summary>
    public long OutOfOrderSamples { get; private set; }

    /// <summary>Samples lost to <see cref="AlignerOptions.MaxPendingScans"/>.</summary>
    public long LostSamples { get; private set; }

    /// <summary>The time of the scan that closes next; null until there is a sample or a start.</summary>
    public DateTime? NextScanTime => _next == long.MaxValue ? null : TimeOf(_next);

    /// <summary>The latest "now" at which the next scan closes; null until there is a sample or a start.</summary>
    public DateTime? NextDeadline => _next == long.MaxValue ? null : Utc(TicksOf(_next) + _maxDelay);

    /// <summary>
    /// Makes the first scan at or after <paramref name="time"/> the next one. Older samples only set the values that
    /// stand.
    /// </summary>
    public void StartAt(DateTime time) => (_next, _started, _firstWaiting) = (ScanAtOrAfter(time.Ticks), true, 0);

    /// <summary>Adds a sample, with NaN for a bad one. Of two samples with one time, the later added wins.</summary>
    public void Add(int tag, DateTime sourceTime, double value)
    {
        var buffer = _tags[tag];
        var ticks = sourceTime.Ticks + _offsets[tag];
        if (ticks >= buffer.NewestTicks)
        {
            buffer.FarBehind = 0;
        }
        else
        {
            OutOfOrderSamples++;
            // One straggler proves nothing; several in a row mean that the tag's clock stepped back.
            if (buffer.NewestTicks - ticks > _jump && ++buffer.FarBehind == 3)
            {
                buffer.Rewind(ticks);
                _firstWaiting = 0;
            }
        }
        buffer.NewestTicks = Math.Max(buffer.NewestTicks, ticks);

        var sample = new Sample(ScanAtOrAfter(ticks), ticks, value);
        if (!_started && sample.Scan < _next)
            (_next, _firstWaiting) = (sample.Scan, 0);
        if (sample.Scan < _next)
        {
            LateSamples++;
            buffer.AdvanceTo(sample.Scan);
            if (ticks >= buffer.Held.Ticks)
                buffer.Held = sample;
            return;
        }
        buffer.Insert(sample);
        if (buffer.Count > _maxPending)
        {
            LostSamples++;
            buffer.AdvanceTo(buffer.FirstScan);
            buffer.Held = buffer.Held with { Value = double.NaN };
        }
    }

    /// <summary>
    /// For live data: takes the next scan if every tag has a sample at or after it, or if it has waited its longest.
    /// When time jumps by more than a minute (or ten scans), either way, the scans jump with it and none is made up.
    /// </summary>
    /// <param name="now">The present, on the samples' clock.</param>
    /// <param name="scanTime">The scan's time.</param>
    /// <param name="values">Receives a value for each tag.</param>
    public bool TryTake(DateTime now, out DateTime scanTime, Span<double> values)
    {
        scanTime = default;
        var steppedBack = _lastNow - now.Ticks > _jump;
        _lastNow = now.Ticks;
        if (_next == long.MaxValue)
            return false;
        if (steppedBack && TicksOf(_next) - now.Ticks > _jump)
        {
            foreach (var buffer in _tags)
                buffer.Rewind(now.Ticks - _maxDelay);
            StartAt(now);
        }

        var overdue = ScanAtOrBefore(now.Ticks - _maxDelay);
        var complete = IsComplete();
        if (!complete && overdue < _next)
            return false;
        var resume = complete ? EarliestPending() : Math.Min(EarliestPending(), overdue);
        if (resume != long.MaxValue && resume - _next > _jump / _period)
        {
            (_next, _firstWaiting) = (resume, 0);
            if (!IsComplete() && overdue < _next)
                return false;
        }
        scanTime = Take(values);
        return true;
    }

    /// <summary>
    /// For recorded data: takes the next scan if it is not after <paramref name="horizon"/>. No scan is skipped.
    /// </summary>
    /// <param name="horizon">A time up to which every sample has been added, with its tag's offset applied.</param>
    /// <param name="scanTime">The scan's time.</param>
    /// <param name="values">Receives a value for each tag.</param>
    public bool TryTakeThrough(DateTime horizon, out DateTime scanTime, Span<double> values)
    {
        var closed = _next != long.MaxValue && TicksOf(_next) <= horizon.Ticks;
        scanTime = closed ? Take(values) : default;
        return closed;
    }

    private static long Ticks(double seconds) => (long)Math.Round(seconds * TimeSpan.TicksPerSecond);

    private static DateTime Utc(long ticks) => new(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);

    private long TicksOf(long scan) => _origin + scan * _period;

    private DateTime TimeOf(long scan) => Utc(TicksOf(scan));

    private long ScanAtOrAfter(long ticks) => ScanAtOrBefore(ticks + _period - 1);

    private long ScanAtOrBefore(long ticks)
    {
        var (scan, rest) = Math.DivRem(ticks - _origin, _period);
        return rest < 0 ? scan - 1 : scan;
    }

    /// <summary>
    /// Goes on from the tag that held the scan up last time, so asking after every sample costs one pass a scan.
    /// </summary>
    private bool IsComplete()
    {
        var ticks = TicksOf(_next);
        while (_firstWaiting < _tags.Length && _tags[_firstWaiting].NewestTicks >= ticks)
            _firstWaiting++;
        return _firstWaiting == _tags.Length;
    }

    private long EarliestPending()
    {
        var earliest = long.MaxValue;
        for (var tag = 0; tag < _tags.Length && earliest > _next; tag++)
            earliest = Math.Min(earliest, _tags[tag].FirstScan);
        return earliest;
    }

    private DateTime Take(Span<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, _tags.Length);
        var oldest = TicksOf(_next) - _maxHold;
        for (var tag = 0; tag < _tags.Length; tag++)
        {
            var buffer = _tags[tag];
            buffer.AdvanceTo(_next);
            values[tag] = buffer.Held.Ticks >= oldest ? buffer.Held.Value : double.NaN;
        }
        (_started, _firstWaiting) = (true, 0);
        return TimeOf(_next++);
    }
}
