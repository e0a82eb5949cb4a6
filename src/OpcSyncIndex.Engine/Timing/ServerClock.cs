namespace OpcSyncIndex.Engine.Timing;

/// <summary>Follows the times at which a server sends, and tells a step of its clock from a slow message.</summary>
internal sealed class ServerClock(TimeSpan keepAlive, TimeProvider time)
{
    private const int RepeatsWhenStuck = 3;
    private static readonly TimeSpan LastingLag = TimeSpan.FromSeconds(10);

    private long? _heard;
    private DateTime _lastSent;
    private long _lastSentAt;
    private int _repeats;
    private TimeSpan _laggedFor;
    private TimeSpan _leastLag;

    /// <summary>When the latest message was sent. Our own clock stands in for one that is unset or stuck.</summary>
    public DateTime Sent { get; private set; }

    /// <summary>The server's time now, going by its quickest messages.</summary>
    public DateTime Now { get; private set; }

    /// <summary>How far its clock jumped just before the latest message; zero if it did not.</summary>
    public TimeSpan Step { get; private set; }

    /// <summary>
    /// Whether the latest message showed that its clock is behind where we thought. It was set back while we were
    /// cut off, which at first looks like messages that were held up.
    /// </summary>
    public bool HasFallenBehind { get; private set; }

    public void Hear(DateTime sent)
    {
        if (IsStuck(sent) || !Times.IsPlausible(sent))
            sent = time.GetUtcNow().UtcDateTime;
        var isFirst = _heard is null;
        var elapsed = time.GetElapsedTime(_heard ?? time.GetTimestamp());
        var expected = isFirst ? sent : Now + elapsed;
        var hasStepped = !isFirst && (sent - expected > Times.MostAhead || Sent - sent > Times.MostAhead);

        _heard = time.GetTimestamp();
        Step = hasStepped ? sent - expected : TimeSpan.Zero;
        Now = hasStepped ? sent : Times.Max(sent, expected);
        Sent = sent;
        WatchLag(elapsed);
    }

    private bool IsStuck(DateTime sent)
    {
        if (sent != _lastSent)
        {
            _lastSent = sent;
            _lastSentAt = time.GetTimestamp();
            _repeats = 0;
            return false;
        }

        _repeats++;
        return _repeats >= RepeatsWhenStuck && time.GetElapsedTime(_lastSentAt) > Times.MostAhead;
    }

    private void WatchLag(TimeSpan elapsed)
    {
        HasFallenBehind = false;
        var lag = Now - Sent;
        if (lag <= Times.MostAhead)
        {
            _laggedFor = TimeSpan.Zero;
            return;
        }

        // A pause of ours counts for no more than a keep-alive.
        _leastLag = _laggedFor == TimeSpan.Zero ? lag : Times.Min(_leastLag, lag);
        _laggedFor += Times.Min(elapsed, Times.Min(keepAlive, LastingLag / 2)) + Times.Instant;
        if (_laggedFor < LastingLag)
            return;
        Now -= _leastLag;
        _laggedFor = TimeSpan.Zero;
        HasFallenBehind = true;
    }
}
