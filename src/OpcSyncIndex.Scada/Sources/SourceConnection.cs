using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>One source over OPC UA: it turns what a <see cref="DataFeed"/> delivers into the engine's readings.</summary>
internal sealed partial class SourceConnection(
    SourceSettings settings,
    ISourceListener listener,
    ApplicationCertificates certificates,
    TimeProvider time,
    ILogger logger) : ISourceConnection, IFeedSink
{
    /// <summary>A queue runs over once after any pause. So many times in a row, it is too short.</summary>
    private const int OverflowsOfShortQueue = 3;

    private static readonly TimeSpan RepeatWarningAfter = TimeSpan.FromDays(1);

    private readonly List<Reading> _readings = [];
    private readonly SourceHistoryReader _history = new(settings);
    private readonly Lock _starting = new();
    private Dictionary<InputTag, FollowedTag> _followed = [];
    private DataFeed? _feed;
    private ReverseConnections? _reverse;
    private bool _isConnected;
    private long? _expiryLoggedAt;
    private long? _shortQueueLoggedAt;
    private int _overflowsInARow;

    private ClientSession? Session
    {
        get
        {
            // A feed may deliver before its constructor has returned.
            lock (_starting)
                return _feed?.Session;
        }
    }

    public void Follow(IReadOnlyList<InputTag> tags, TimeSpan interval)
    {
        _followed = tags.ToDictionary(
            tag => tag, tag => _followed.GetValueOrDefault(tag) ?? new FollowedTag(tag, settings));
        var plan = new FeedPlan([.. _followed.Values], interval);
        lock (_starting)
        {
            _feed ??= Start(plan);
            _feed.Plan = plan;
        }
    }

    public string Explain(InputTag tag, string status)
    {
        var isNamed = Enum.TryParse<StatusCode>(status, out var code);
        return isNamed
            ? Remedies.ForTag(code, TagReader.NodeOf(tag.Settings), Session?.Namespaces)
            : $"Its quality is {status}. Check the point in SCADA.";
    }

    public Task<HistoryAnswer[]> ReadHistoryAsync(
        IReadOnlyList<InputTag> tags, DateTime first, DateTime before, CancellationToken cancellation) =>
        _history.ReadAsync(Session ?? throw new IOException("It is not connected."), tags, first, before, cancellation);

    public async ValueTask DisposeAsync()
    {
        if (_feed is not null)
            await _feed.DisposeAsync();
        _reverse?.Dispose();
    }

    void IFeedSink.Deliver(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough)
    {
        if (!_isConnected)
        {
            var session = Session!;
            listener.Connected(session.Url.ToString(), session.Channel.Security.Remote?.NotAfter.ToUniversalTime());
            _isConnected = true;
        }

        _readings.Clear();
        foreach (ref readonly var value in values)
        {
            _readings.Add(((FollowedTag)value.Tag).Read(value.Value) with
            {
                IsInitial = value.IsInitial,
                FollowsLoss = value.FollowsLoss,
                HasOverflow = value.Value.Status.HasOverflow,
            });
        }

        listener.Deliver(CollectionsMarshal.AsSpan(_readings), publishTime, completeThrough);
        WarnOfExpiry();
        WarnOfShortQueue(values);
    }

    void IFeedSink.Interrupted(Exception cause, EndpointUrl endpoint)
    {
        _isConnected = false;
        listener.Interrupted(Remedies.ForConnection(cause, endpoint, certificates));
    }

    void IFeedSink.MessagesLost(long count) => listener.MessagesLost(count);

    [LoggerMessage(LogLevel.Warning,
        "The certificate of source {Source} {Expiry}. Have it renewed there, and trust the new one here")]
    private static partial void LogExpiry(ILogger logger, string source, string expiry);

    [LoggerMessage(LogLevel.Warning, "Source {Source}: {Warning}")]
    private static partial void LogWarning(ILogger logger, string source, string warning);

    private DataFeed Start(FeedPlan plan)
    {
        if (SourceAccess.WarningOf(settings) is { } warning)
            LogWarning(logger, settings.Name, warning);

        // An attempt is short, so that a redundant server gets its turn. A connection that comes later waits for the
        // next.
        EndpointUrl[] endpoints = [.. settings.Endpoints.Select(EndpointUrl.Parse)];
        _reverse = SourceAccess.ReverseConnectionsFor(
            settings, endpoints, TimeSpan.FromSeconds(settings.TimeoutSeconds), time);
        var options = SourceAccess.OptionsFor(settings, certificates, time) with { Reverse = _reverse };
        return new DataFeed(endpoints, options, SourceAccess.FeedOptionsFor(settings), plan, this, logger);
    }

    private void WarnOfShortQueue(ReadOnlySpan<TagValue> values)
    {
        Grant? tooShort = null;
        foreach (ref readonly var value in values)
            tooShort ??= value.FollowsLoss ? value.Tag.Grant : null;
        _overflowsInARow = tooShort is null ? 0 : _overflowsInARow + 1;
        var isTold = _shortQueueLoggedAt is { } last && time.GetElapsedTime(last) < RepeatWarningAfter;
        if (tooShort is not { } grant || _overflowsInARow < OverflowsOfShortQueue || isTold)
            return;
        _shortQueueLoggedAt = time.GetTimestamp();
        LogWarning(logger, settings.Name, Remedies.ForShortQueue(grant));
    }

    private void WarnOfExpiry()
    {
        if (_expiryLoggedAt is { } last && time.GetElapsedTime(last) < RepeatWarningAfter)
            return;
        _expiryLoggedAt = time.GetTimestamp();
        if (Session?.Channel.Security.Remote is { } certificate && certificates.ExpiryOf(certificate) is { } expiry)
            LogExpiry(logger, settings.Name, expiry);
    }

    private sealed class FollowedTag(InputTag input, SourceSettings source) : FeedTag(TagReader.NodeOf(input.Settings))
    {
        private readonly TagReader _reader = new(input.Settings, source.AcceptUncertain);

        public Reading Read(in DataValue value) => _reader.Read(input, value);
    }
}
