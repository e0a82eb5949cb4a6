using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Scada.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>What one endpoint of a source showed.</summary>
/// <param name="Failure">Its cause and remedy; null if data came.</param>
public sealed record EndpointReport(string? Failure)
{
    public string Security { get; init; } = "";

    /// <summary>How far the server's clock is ahead of ours.</summary>
    public TimeSpan ClockOffset { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<TagReport> Tags { get; init; } = [];
}

/// <summary>Follows a source's tags on one endpoint for a while, exactly as the service would.</summary>
public sealed class EndpointCheck : IFeedSink
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly TaskCompletionSource _flowing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Exception> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TimeProvider _time;
    private TimeSpan? _clockOffset;

    private EndpointCheck(TimeProvider time) => _time = time;

    public static async Task<EndpointReport> RunAsync(
        ServiceSettings settings,
        SourceSettings source,
        EndpointUrl url,
        ApplicationCertificates certificates,
        TimeSpan watch,
        TimeProvider time,
        CancellationToken cancellation)
    {
        WatchedTag[] tags =
        [
            .. from area in settings.Groups
               from substation in area.Substations
               from input in InputSettings.Of(substation).Index()
               where input.Item.Source == source.Name
               select new WatchedTag(area, substation, input.Item, input.Index),
        ];
        using var reverse = SourceAccess.ReverseConnectionsFor(source, [url], ReverseConnections.RedialWait, time);
        var options = SourceAccess.OptionsFor(source, certificates, time) with { Reverse = reverse };
        var check = new EndpointCheck(time);
        ClientSession session;
        string?[] units;
        var feedOptions = SourceAccess.FeedOptionsFor(source);
        var plan = new FeedPlan(tags, Interval);
        await using (var feed = new DataFeed([url], options, feedOptions, plan, check, NullLogger.Instance))
        {
            try
            {
                await check.UnlessFailedAsync(check._flowing.Task, cancellation);
                await check.UnlessFailedAsync(Task.Delay(watch, time, cancellation), cancellation);
                session = feed.Session!;
                var nodes = tags.Select(tag => tag.Node.Resolve(session.Namespaces) ?? default);
                units = await EngineeringUnits.ReadAsync(session, nodes, cancellation);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                return new(Remedies.ForConnection(error, url, certificates));
            }
        }

        return new(null)
        {
            Security = Discovery.Describe(session.Endpoint),
            ClockOffset = check._clockOffset!.Value,
            Warnings = [.. WarningsOf(source, session, check._clockOffset.Value, certificates)],
            Tags = [.. tags.Zip(units, (tag, unit) => tag.Report(source, session, unit, watch))],
        };
    }

    void IFeedSink.Deliver(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough)
    {
        var now = _time.GetUtcNow().UtcDateTime;
        foreach (var value in values)
            ((WatchedTag)value.Tag).Add(value, now);

        // The message that took the least time on its way tells the offset best.
        var offset = publishTime - now;
        if (_clockOffset is null || offset > _clockOffset)
            _clockOffset = offset;
        _flowing.TrySetResult();
    }

    void IFeedSink.Interrupted(Exception cause, EndpointUrl endpoint) => _failure.TrySetResult(cause);

    void IFeedSink.MessagesLost(long count)
    {
        // An interruption follows.
    }

    private static IEnumerable<string> WarningsOf(
        SourceSettings source, ClientSession session, TimeSpan clockOffset, ApplicationCertificates certificates)
    {
        if (SourceAccess.WarningOf(source) is { } deprecated)
            yield return deprecated;
        if (session.Channel.Security.Remote is not { } certificate)
        {
            yield return "The connection is neither signed nor encrypted. "
                + "Set Security to SignAndEncrypt if the server offers it.";
        }
        else if (certificates.ExpiryOf(certificate) is { } expiry)
        {
            yield return $"The server's certificate {expiry}. Have it renewed there, and trust the new one here.";
        }

        if (clockOffset.Duration() > Times.MostAhead)
        {
            yield return "The server's clock differs from ours, and results will carry its time. "
                + "Synchronize both hosts.";
        }
    }

    private async Task UnlessFailedAsync(Task wait, CancellationToken cancellation)
    {
        await await Task.WhenAny(_failure.Task, wait).WaitAsync(cancellation);
        if (_failure.Task.IsCompleted)
            throw await _failure.Task;
    }
}
