namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>One process's view of the world's time. Its timers fire only when it is told to look at them.</summary>
internal sealed class HostClock(Func<DateTime> trueTime, Func<TimeSpan> offset) : TimeProvider
{
    private readonly List<Timer> _timers = [];

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => trueTime().Ticks;

    public override DateTimeOffset GetUtcNow() => trueTime() + offset();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new Timer(this, () => callback(state));
        timer.Change(dueTime, period);
        _timers.Add(timer);
        return timer;
    }

    /// <summary>Each timer that is due fires once, however many periods it has missed.</summary>
    public void FireTimers()
    {
        foreach (var timer in _timers.ToArray())
            timer.FireIfDue();
    }

    private sealed class Timer(HostClock clock, Action fire) : ITimer
    {
        private long? _due;
        private TimeSpan _period;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            _due = dueTime < TimeSpan.Zero ? null : clock.GetTimestamp() + dueTime.Ticks;
            _period = period;
            return true;
        }

        public void FireIfDue()
        {
            if (!(_due <= clock.GetTimestamp()))
                return;
            Change(_period > TimeSpan.Zero ? _period : Timeout.InfiniteTimeSpan, _period);
            fire();
        }

        public void Dispose() => clock._timers.Remove(this);

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
