namespace OpcSyncIndex.Ua.Server;

internal enum SessionEnd
{
    Closed,
    TimedOut,
    Displaced,
}

/// <summary>The sessions that exist, and how they end. Used under the server's lock.</summary>
internal sealed class SessionTable(ServerLimits limits, TimeProvider time, AuditTrail audit)
{
    private readonly Dictionary<NodeId, Session> _sessions = [];

    public int Count => _sessions.Count;

    public uint Cumulated { get; private set; }

    /// <summary>
    /// At the limit, the oldest session that was never activated gives way (Part 4, 5.7.2.1), and then the longest
    /// abandoned.
    /// </summary>
    public void Add(Session session)
    {
        if (_sessions.Count >= limits.Sessions)
        {
            var unused = _sessions.Values.Where(other => !other.IsActivated).MinBy(other => other.Created)
                ?? _sessions.Values.Where(other => other.Connection.IsClosed).MinBy(other => other.LastHeard)
                ?? throw new UaException(StatusCode.BadTooManySessions, $"All {limits.Sessions} sessions are in use");
            Close(unused, deleteSubscriptions: false, SessionEnd.Displaced);
        }

        _sessions.Add(session.AuthenticationToken, session);
        Cumulated++;
        audit.SessionCreated(session);
    }

    public Session Find(RequestHeader header) => _sessions.GetValueOrDefault(header.AuthenticationToken)
        ?? throw new UaException(StatusCode.BadSessionIdInvalid, "There is no such session");

    public Session Bound(Connection connection, RequestHeader header)
    {
        var session = Find(header);
        if (session.Connection != connection)
            throw new UaException(StatusCode.BadSecureChannelIdInvalid, "The session belongs to another channel");
        return session;
    }

    public Session Active(Connection connection, RequestHeader header)
    {
        var session = Bound(connection, header);
        session.LastHeard = time.GetTimestamp();
        return session.IsActivated ? session : throw new UaException(StatusCode.BadSessionNotActivated);
    }

    public bool HasActive(Connection connection) =>
        _sessions.Values.Any(session => session.IsActivated && session.Connection == connection);

    public void Close(Session session, bool deleteSubscriptions, SessionEnd end)
    {
        _sessions.Remove(session.AuthenticationToken);
        session.IsClosed = true;
        session.Publishes.FailAll(StatusCode.BadSessionClosed);
        foreach (var subscription in session.Publishes.Subscriptions.Values.ToList())
        {
            if (deleteSubscriptions)
                subscription.Dispose();
            else
                subscription.MoveTo(null);
        }

        audit.SessionEnded(session, end);
    }

    public void CloseExpired()
    {
        foreach (var session in _sessions.Values.ToList())
        {
            // A client whose Publish is waiting here has nothing to say until it is answered.
            if (session.Publishes.HasRequest())
                session.LastHeard = time.GetTimestamp();
            else if (time.GetElapsedTime(session.LastHeard) > session.Timeout)
                Close(session, deleteSubscriptions: false, SessionEnd.TimedOut);
        }
    }
}
