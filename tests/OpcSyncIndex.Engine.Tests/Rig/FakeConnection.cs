using System.Runtime.InteropServices;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>What a source sends when a broken link is back.</summary>
internal enum Recovery
{
    /// <summary>Every value that was missed.</summary>
    Republish,

    /// <summary>That, and then each tag's current value again.</summary>
    Resend,

    /// <summary>Only the last few values of each tag.</summary>
    Overflow,

    /// <summary>A new subscription, with initial values.</summary>
    Fresh,
}

/// <summary>The network between one instance and one source.</summary>
internal sealed class Link
{
    /// <summary>Nothing passes, and the client knows at once.</summary>
    public bool IsCut { get; set; }

    /// <summary>Nothing passes, and the client finds out by the silence.</summary>
    public bool IsStalled { get; set; }

    public Recovery Recovery { get; set; }
}

/// <summary>A subscription on a fake source. It calls the engine as the real feed does.</summary>
internal sealed class FakeConnection(FakeSource source, Link link, ISourceListener listener, TimeProvider time)
    : ISourceConnection
{
    private const int RequestsAtServer = 3;
    private const int LeftAfterOverflow = 2;
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan HistoryDelay = TimeSpan.FromMilliseconds(250);

    private readonly List<Reading> _queued = [];
    private readonly Queue<(List<Reading> Readings, DateTime Sent)> _underWay = [];
    private List<InputTag> _tags = [];
    private DateTime _publishedAt;
    private TimeSpan _silence;
    private bool _isConnected;
    private bool _wasEverConnected;
    private bool _hasExpired;

    public void Follow(IReadOnlyList<InputTag> tags, TimeSpan interval)
    {
        _queued.AddRange(tags.Except(_tags).Select(InitialValueOf));
        _tags = [.. tags];
    }

    public string Explain(InputTag tag, string status) => status;

    public async Task<HistoryAnswer[]> ReadHistoryAsync(
        IReadOnlyList<InputTag> tags, DateTime first, DateTime before, CancellationToken cancellation)
    {
        // The first read of a backfill takes a moment, so that faults can strike while one is under way.
        if (tags.Count > 1)
            await Task.Delay(HistoryDelay, time, CancellationToken.None);
        cancellation.ThrowIfCancellationRequested();
        if (source.HistoryFails || link.IsCut || link.IsStalled)
            throw new IOException("BadTimeout");
        return [.. tags.Select(tag => source.ReadHistory(tag, first, before))];
    }

    public ValueTask DisposeAsync()
    {
        source.Connections.Remove(this);
        return ValueTask.CompletedTask;
    }

    /// <summary>The server gives up on a client that it has not heard from.</summary>
    public void Expire() => _hasExpired = true;

    /// <summary>At the server: a tag has changed.</summary>
    public void Queue(FakeTag changed)
    {
        foreach (var tag in _tags)
        {
            if (tag.Settings.Node == changed.Name)
                _queued.Add(FakeSource.ReadingOf(tag, changed.Changes[^1]));
        }
    }

    /// <summary>At the server: sends what is queued, if it has a request to answer.</summary>
    public void Publish(DateTime now)
    {
        var isDue = _queued.Count > 0 || now - _publishedAt >= KeepAlive;
        if (!isDue || !_isConnected || _underWay.Count >= RequestsAtServer)
            return;
        _underWay.Enqueue(([.. _queued], source.Sent));
        _queued.Clear();
        _publishedAt = now;
    }

    /// <summary>At the client: takes what has come, or notices that nothing does.</summary>
    public void Receive(DateTime now)
    {
        if (link.IsCut || link.IsStalled)
        {
            _silence += World.Step;
            if (link.IsCut || _silence > 2.5 * KeepAlive)
                Interrupt();
            return;
        }

        _silence = TimeSpan.Zero;
        if (!_isConnected)
            Reconnect(now);
        while (_underWay.TryDequeue(out var message))
            listener.Deliver(CollectionsMarshal.AsSpan(message.Readings), message.Sent, message.Sent);
        if (_hasExpired)
            Interrupt();
    }

    private Reading CurrentValueOf(InputTag tag) =>
        FakeSource.ReadingOf(tag, source.Tags[tag.Settings.Node].Changes[^1]);

    private Reading InitialValueOf(InputTag tag) => CurrentValueOf(tag) with { IsInitial = true };

    private void Interrupt()
    {
        _isConnected = false;
        listener.Interrupted("The link is down.");
    }

    private void Reconnect(DateTime now)
    {
        List<Reading> missed = [.. _underWay.SelectMany(message => message.Readings), .. _queued];
        var pending = _tags.Select(tag => new Reading(tag, double.NaN, Reading.PendingStatus, default, default));
        List<Reading> readings = (_wasEverConnected && !_hasExpired ? link.Recovery : Recovery.Fresh) switch
        {
            Recovery.Republish => missed,
            Recovery.Resend => [.. missed, .. _tags.Select(CurrentValueOf)],
            Recovery.Overflow => [.. missed.GroupBy(reading => reading.Tag).SelectMany(LastFew)],
            _ => [.. pending.Select(reading => reading with { IsInitial = true }), .. _tags.Select(InitialValueOf)],
        };
        _queued.Clear();
        _underWay.Clear();
        _underWay.Enqueue((readings, source.Sent));
        _publishedAt = now;
        _isConnected = true;
        _wasEverConnected = true;
        _hasExpired = false;
        listener.Connected("memory:", certificateExpiry: null);

        static IEnumerable<Reading> LastFew(IEnumerable<Reading> ofTag) => ofTag.TakeLast(LeftAfterOverflow).Select(
            (reading, index) => reading with { FollowsLoss = index == 0 && ofTag.Count() > LeftAfterOverflow });
    }
}
