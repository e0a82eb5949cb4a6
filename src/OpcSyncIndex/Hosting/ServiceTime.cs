using System.Diagnostics;

namespace OpcSyncIndex.Hosting;

/// <summary>
/// The system's clock, with timers that wake the process as seldom as they can. Waking costs a small service more than
/// what it then does, and .NET's own timers wake their thread several times for each firing. Here one thread
/// sleeps until the next is due, and chores fire together.
/// Callbacks run on the thread pool, so one that blocks holds up no other.
/// </summary>
internal sealed class ServiceTime : TimeProvider
{
    /// <summary>A timer that repeats at a multiple of this is a chore. All chores fire on this grid.</summary>
    private static readonly TimeSpan Grid = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    private readonly object _gate = new();
    private readonly long _origin = Stopwatch.GetTimestamp();
    private readonly SortedSet<Entry> _armed = [];
    private TimeSpan _sleepsUntil;
    private long _lastNumber;

    private ServiceTime() => new Thread(Run) { Name = "Timers", IsBackground = true }.Start();

    public static ServiceTime Shared { get; } = new();

    private TimeSpan Now => Stopwatch.GetElapsedTime(_origin);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new Entry(this, Interlocked.Increment(ref _lastNumber), callback, state);
        timer.Change(dueTime, period);
        return timer;
    }

    private bool Arm(Entry timer, TimeSpan dueTime, TimeSpan period)
    {
        lock (_gate)
        {
            _armed.Remove(timer);
            if (timer.IsDisposed || dueTime == Timeout.InfiniteTimeSpan)
                return !timer.IsDisposed;

            timer.Period = period;
            timer.Due = Now + dueTime;
            if (dueTime == period && period > TimeSpan.Zero && period.Ticks % Grid.Ticks == 0)
                timer.Due -= TimeSpan.FromTicks(timer.Due.Ticks % Grid.Ticks);
            _armed.Add(timer);
            if (timer.Due < _sleepsUntil)
                Monitor.Pulse(_gate);
            return true;
        }
    }

    private void Run()
    {
        var due = new List<Entry>();
        while (true)
        {
            AwaitDue(due);
            foreach (var timer in due)
                ThreadPool.UnsafeQueueUserWorkItem(timer, preferLocal: false);
            due.Clear();
        }
    }

    private void AwaitDue(List<Entry> due)
    {
        lock (_gate)
        {
            while (true)
            {
                var now = Now;
                while (_armed.Min is { } first && first.Due <= now)
                {
                    due.Add(first);
                    Repeat(first, now);
                }

                if (due.Count > 0)
                    return;
                var left = _armed.Min?.Due - now;
                var sleep = left < LongestSleep ? left.Value : LongestSleep;
                _sleepsUntil = now + sleep;
                Monitor.Wait(_gate, (int)Math.Ceiling(sleep.TotalMilliseconds));
            }
        }
    }

    /// <summary>A timer keeps its rhythm, and does not make up for firings that it has missed.</summary>
    private void Repeat(Entry timer, TimeSpan now)
    {
        _armed.Remove(timer);
        if (timer.Period <= TimeSpan.Zero)
            return;
        var late = TimeSpan.FromTicks((now - timer.Due).Ticks % timer.Period.Ticks);
        timer.Due = now - late + timer.Period;
        _armed.Add(timer);
    }

    /// <summary>Disposing does not wait for a callback that is under way.</summary>
    private sealed class Entry(ServiceTime owner, long number, TimerCallback callback, object? state)
        : ITimer, IThreadPoolWorkItem, IComparable<Entry>
    {
        private volatile bool _isDisposed;

        /// <summary>It orders the armed timers, so it changes only while this is none of them.</summary>
        public TimeSpan Due { get; set; }

        public TimeSpan Period { get; set; }

        public bool IsDisposed => _isDisposed;

        private long Number => number;

        public int CompareTo(Entry? other) => (Due, Number).CompareTo((other!.Due, other.Number));

        public bool Change(TimeSpan dueTime, TimeSpan period) => owner.Arm(this, dueTime, period);

        public void Execute()
        {
            if (!_isDisposed)
                callback(state);
        }

        public void Dispose()
        {
            _isDisposed = true;
            Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
