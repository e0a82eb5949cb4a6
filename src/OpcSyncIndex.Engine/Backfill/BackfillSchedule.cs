using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>When a group's next backfill is due.</summary>
internal sealed class BackfillSchedule(TimeProvider time)
{
    /// <summary>Time for a partner, and for the source's own history, to store what they saw.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromHours(24);

    /// <summary>A group rests this many times as long as its last backfill took.</summary>
    private const int RestFactor = 2;

    /// <summary>A failed backfill waits for this share of the time since the first failure.</summary>
    private const double RetryShare = 0.25;

    private readonly long _origin = time.GetTimestamp();
    private TimeSpan? _due;
    private TimeSpan _began;
    private TimeSpan _restsUntil;
    private TimeSpan? _failingSince;

    public bool IsDue => _due is { } due && Now >= Times.Max(due, _restsUntil);

    private TimeSpan Now => time.GetElapsedTime(_origin);

    /// <summary>Asking again does not put it off, so a link that keeps breaking cannot.</summary>
    public void Ask() => _due = Times.Min(_due ?? TimeSpan.MaxValue, Now + Settling);

    public void AskAtOnce() => _due = Now;

    public void Begin()
    {
        _due = null;
        _began = Now;
    }

    /// <summary>Returns whether it will be tried again.</summary>
    public bool End(bool hasFailed)
    {
        var now = Now;
        _restsUntil = now + Times.Min(RestFactor * (now - _began), hasFailed ? Settling : LongestPause);
        _failingSince = hasFailed ? _failingSince ?? now : null;
        if (_failingSince is not { } since || now - since > GiveUpAfter)
        {
            _failingSince = null;
            return false;
        }

        var pause = Times.Min(Times.Max(Settling, RetryShare * (now - since)), LongestPause);
        _due = Times.Min(_due ?? TimeSpan.MaxValue, now + pause);
        return true;
    }
}
