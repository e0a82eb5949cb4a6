using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Security;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Service.Sources;

/// <summary>One source at work: it turns what its feed delivers into samples, and hands each group its own.</summary>
internal sealed class Source(SourceSettings settings, ApplicationCertificates certificates, TimeProvider time, ILogger logger) : IFeedSink, IAsyncDisposable
{
    private const int MostTagsLogged = 20;
    private static readonly TimeSpan RepeatErrorsAfter = TimeSpan.FromMinutes(10), RepeatExpiryAfter = TimeSpan.FromDays(1);

    private readonly Lock _lock = new();
    private readonly SampleClock _clock = new(settings.Timestamps);
    private readonly HashSet<string> _logged = [];
    private Dictionary<LiveGroup, List<Sample>> _groups = [];
    private volatile SourceStatus _status = new(settings.Name, ConnectionState.Connecting);
    private long _late, _lost, _bad, _fallbacks, _loggedAt, _expiryLoggedAt;
    private int _tagsLogged;
    private DataFeed? _feed;

    public SourceSettings Settings => settings;

    public SourceStatus Status => _status;

    public ClientSession? Session => _feed?.Session;

    /// <summary>Starts the feed, or changes what it follows.</summary>
    public void Follow(IReadOnlyList<InputTag> tags)
    {
        var fastest = tags.Select(tag => tag.Group.Settings.Detector.ScanSeconds).DefaultIfEmpty(1).Min();
        var usual = settings.Mode == SourceMode.Poll ? Math.Min(fastest / 2, 1) : Math.Clamp(fastest / 4, 0.05, 0.25);
        var plan = new FeedPlan(tags, TimeSpan.FromSeconds(settings.PublishingSeconds ?? Math.Min(usual, settings.KeepAliveSeconds)));
        lock (_lock)
        {
            _groups = tags.Select(tag => tag.Group).Distinct().ToDictionary(group => group, _ => new List<Sample>());
            foreach (var tag in _feed?.Plan.Tags.Except(tags) ?? [])
                _clock.Forget(((InputTag)tag).Stamps);
            _feed ??= new([.. settings.Endpoints.Select(EndpointUrl.Parse)], SourceAccess.OptionsFor(settings, certificates, time), SourceAccess.FeedOptionsFor(settings), plan, this, logger);
            _feed.Plan = plan;
        }
    }

    public void Deliver(ReadOnlySpan<TagValue> values, DateTime publishTime, DateTime completeThrough)
    {
        lock (_lock)
        {
            _clock.Observe(values, publishTime, completeThrough);
            foreach (ref readonly var value in values)
                Route((InputTag)value.Tag, value.Value, value.IsInitial);
            foreach (var (group, samples) in _groups)
            {
                _late += group.Accept(this, CollectionsMarshal.AsSpan(samples), _clock.Horizon, _clock.SteppedBack);
                samples.Clear();
            }

            if (_status.State != ConnectionState.Connected)
                NoteConnection();
            WarnOfExpiry();
            _status = _status with { ClockOffset = _clock.Present - time.GetUtcNow().UtcDateTime, LateSamples = _late, LostSamples = _lost, BadSamples = _bad, TimeFallbacks = _fallbacks };
        }
    }

    public void Interrupted(Exception cause, EndpointUrl endpoint)
    {
        var error = Remedies.ForConnection(cause, endpoint, certificates);
        lock (_lock)
        {
            _status = _status with { State = ConnectionState.Lost, LastError = error, LastErrorTime = time.GetUtcNow().UtcDateTime };
            foreach (var group in _groups.Keys)
                group.Lose(this);
            if (time.GetElapsedTime(_loggedAt) > RepeatErrorsAfter)
                ForgetLogged();
            if (_logged.Add(error))
                logger.SourceLost(settings.Name, error);
        }
    }

    public void MessagesLost(long count)
    {
        lock (_lock)
        {
            _lost += count;
            foreach (var group in _groups.Keys)
                group.CountLost(count);
        }
    }

    public ValueTask DisposeAsync() => _feed?.DisposeAsync() ?? default;

    private void Route(InputTag tag, in DataValue value, bool isInitial)
    {
        if (!_groups.TryGetValue(tag.Group, out var samples))
        {
            _clock.Forget(tag.Stamps);
            return;
        }

        var (power, status) = Readings.Judge(value, tag.Settings.Scale, settings.AcceptUncertain);
        var (stamp, isFallback) = _clock.TimeOf(tag.Stamps, value, isInitial);
        samples.Add(new(tag, stamp, power, isInitial));
        _fallbacks += isFallback ? 1 : 0;
        if (value.Status.HasOverflow)
        {
            _lost++;
            tag.Group.CountLost(1);
        }

        // Being told again that a tag is still missing is no further sample.
        var isNews = !isInitial || (status != tag.Status && status != StatusCode.BadWaitingForInitialData);
        if (double.IsNaN(power) && isNews)
        {
            _bad++;
            tag.Group.CountBad();
            if (isInitial && _tagsLogged++ < MostTagsLogged)
                logger.TagUnusable(tag.Group.Settings.Name, tag.Settings.Name, tag.Settings.Node, Remedies.ForTag(status, tag.Node, Session?.Namespaces));
        }

        tag.Status = status;
    }

    private void NoteConnection()
    {
        var session = Session!;
        _status = _status with { State = ConnectionState.Connected, Endpoint = session.Url.ToString(), CertificateExpiry = session.Channel.Security.Remote?.NotAfter.ToUniversalTime() };
        logger.SourceConnected(settings.Name, session.Url);
        ForgetLogged();
    }

    private void ForgetLogged()
    {
        _logged.Clear();
        (_loggedAt, _tagsLogged) = (time.GetTimestamp(), 0);
    }

    private void WarnOfExpiry()
    {
        if (_expiryLoggedAt != 0 && time.GetElapsedTime(_expiryLoggedAt) < RepeatExpiryAfter)
            return;
        _expiryLoggedAt = time.GetTimestamp();
        if (Session?.Channel.Security.Remote is { } certificate && certificates.ExpiryOf(certificate) is { } expiry)
            logger.SourceCertificateExpires(settings.Name, expiry);
    }
}
