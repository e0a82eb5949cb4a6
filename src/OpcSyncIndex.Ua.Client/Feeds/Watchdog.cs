namespace OpcSyncIndex.Ua.Client;

/// <summary>Notices subscriptions that fall silent, and tells a dead connection from a dead subscription.</summary>
internal sealed class Watchdog(List<Subscription> subscriptions, FeedOptions options, IFeedSink sink, TimeProvider time)
{
    /// <summary>Ends only by failing, as it does when the server answers no Read either.</summary>
    /// <param name="rebuild">Replaces a subscription that is silent while the server answers.</param>
    public async Task RunAsync(
        ClientSession session, Action<Subscription, UaException> rebuild, CancellationToken cancellation)
    {
        while (true)
        {
            await RestAsync(UntilNextLook(), cancellation);
            if (!subscriptions.Exists(IsSilent))
                continue;
            sink.Interrupted(Silence.Failure, session.Url);

            // If a Read gets through and the subscription still says nothing, the fault is not the connection's.
            var probe = SessionReads.ReadRequestFor([VariableIds.Server_ServerStatus_State]);
            await session.SendAsync(probe, 1.5 * options.KeepAlive, cancellation);
            await RestAsync(options.KeepAlive, cancellation);
            foreach (var subscription in subscriptions.FindAll(IsSilent))
            {
                var reason = $"Subscription {subscription.Id} is silent though the server answers";
                rebuild(subscription, new UaException(StatusCode.BadNoCommunication, reason));
            }
        }
    }

    private bool IsSilent(Subscription subscription) => PatienceLeft(subscription) <= TimeSpan.Zero;

    private TimeSpan PatienceLeft(Subscription subscription) =>
        Silence.Of(subscription) - time.GetElapsedTime(subscription.Heard);

    /// <summary>
    /// The watchdog sleeps until just before a subscription could count as silent. So if we were paused meanwhile, what
    /// waits in the socket is read before the last look.
    /// </summary>
    private TimeSpan UntilNextLook()
    {
        var usual = Silence.Of(options.KeepAlive);
        var left = subscriptions.Select(PatienceLeft).Append(usual).Min();
        return left > 2 * options.ShortPause ? left - options.ShortPause : options.ShortPause;
    }

    /// <summary>
    /// Waits. A pause of ours must not pass for the server's silence, but a busy host must not put that off either.
    /// So after a short one we only read what waits in the socket. After a long one, the server gets time to speak.
    /// </summary>
    private async Task RestAsync(TimeSpan span, CancellationToken cancellation)
    {
        var began = time.GetTimestamp();
        await Task.Delay(span, time, cancellation);
        var overslept = time.GetElapsedTime(began) - span;
        if (overslept < options.KeepAlive / 2)
            return;
        foreach (var subscription in subscriptions)
        {
            var wanted = overslept < subscription.KeepAlive ? options.ShortPause : subscription.LongestQuiet;
            var excused = wanted - PatienceLeft(subscription);
            if (excused > TimeSpan.Zero)
                subscription.Heard += (long)(excused.TotalSeconds * time.TimestampFrequency);
        }
    }
}
