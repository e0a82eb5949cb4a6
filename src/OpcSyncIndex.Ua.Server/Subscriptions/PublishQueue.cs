namespace OpcSyncIndex.Ua.Server;

/// <summary>A session's waiting Publish requests, and the subscriptions that answer them (Part 4, 5.14.5).</summary>
internal sealed class PublishQueue(ServerLimits limits, TimeProvider time)
{
    private readonly List<Waiting> _requests = [];
    private readonly Queue<PublishResponse> _announcements = [];

    public Dictionary<uint, Subscription> Subscriptions { get; } = [];

    public void Add(Reply reply, StatusCode[] acknowledgements, uint timeoutHint)
    {
        if (_requests.Count >= limits.PublishRequests)
            Fail(0, StatusCode.BadTooManyPublishRequests);
        _requests.Add(new(reply, acknowledgements, time.GetTimestamp(), timeoutHint));
        Serve();
    }

    /// <summary>Drops the requests that nobody waits for any more, so that no message is spent on one.</summary>
    public bool HasRequest()
    {
        while (_requests.Count > 0 && IsAbandoned(_requests[0]))
            Fail(0, StatusCode.BadTimeout);
        return _requests.Count > 0;
    }

    public void Announce(PublishResponse statusChange)
    {
        if (_announcements.Count == limits.SubscriptionsPerSession)
            _announcements.Dequeue();
        _announcements.Enqueue(statusChange);
        Serve();
    }

    /// <summary>Answers requests while anything is due: the highest priority first, and the longest late among equals.</summary>
    public void Serve()
    {
        while (HasRequest() && NextResponse() is { } response)
        {
            response.Results = _requests[0].Acknowledgements;
            _requests[0].Reply.Post(response);
            RemoveAt(0);
        }

        if (Subscriptions.Count == 0)
            FailAll(StatusCode.BadNoSubscription);
    }

    public void FailAll(StatusCode status)
    {
        while (_requests.Count > 0)
            Fail(0, status);
    }

    /// <summary>Part 4, 5.7.5. No other request stays outstanding long enough to cancel.</summary>
    public uint Cancel(uint requestHandle)
    {
        var count = 0u;
        for (; _requests.FindIndex(request => request.Reply.RequestHandle == requestHandle) is >= 0 and var index; count++)
            Fail(index, StatusCode.BadRequestCancelledByClient);
        return count;
    }

    private static int Room(Waiting request) => request.Reply.Room - sizeof(StatusCode) * request.Acknowledgements.Length;

    private bool IsAbandoned(Waiting request)
    {
        if (request.Reply.Connection.IsClosed)
            return true;
        return request.TimeoutHint > 0 && time.GetElapsedTime(request.Since).TotalMilliseconds > request.TimeoutHint;
    }

    /// <summary>What the oldest request is to carry; null if nothing is due.</summary>
    private PublishResponse? NextResponse()
    {
        if (_announcements.TryDequeue(out var announcement))
            return announcement;
        var due = Subscriptions.Values
            .Where(subscription => subscription.LateSince is not null)
            .MinBy(subscription => (-subscription.Priority, subscription.LateSince));
        return due?.Publish(Room(_requests[0]));
    }

    private void Fail(int index, StatusCode status)
    {
        _requests[index].Reply.Post(Reply.Fault(status));
        RemoveAt(index);
    }

    private void RemoveAt(int index)
    {
        _requests.RemoveAt(index);
        if (_requests.Count > 0)
            return;

        // From now on their lifetimes run.
        foreach (var subscription in Subscriptions.Values)
            subscription.Wake();
    }

    private sealed record Waiting(Reply Reply, StatusCode[] Acknowledgements, long Since, uint TimeoutHint);
}
