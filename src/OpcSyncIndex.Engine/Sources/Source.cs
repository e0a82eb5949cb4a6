using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Sources;

/// <summary>One source at work. It gives each reading its time, and hands each sink its own samples.</summary>
internal sealed class Source : ISourceListener, IAsyncDisposable
{
    private const int MostTagsLogged = 20;
    /// <summary>Waking a second core pays only for a delivery that takes some milliseconds.</summary>
    private const int LeastSamplesToSpread = 2000;

    private static readonly ParallelOptions EveryCore = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
    private static readonly TimeSpan RepeatErrorsAfter = TimeSpan.FromMinutes(10);

    private readonly Lock _lock = new();
    private readonly ISourceConnection _connection;
    private readonly SourceClock _clock;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly HashSet<string> _loggedErrors = [];
    private Dictionary<ISampleSink, List<Sample>> _sinks = [];
    private HashSet<InputTag> _tags = [];
    private volatile SourceStatus _status;
    private long _late;
    private long _lost;
    private long _bad;
    private long _loggedAt;
    private int _tagsLogged;

    public Source(SourceSettings settings, SourceConnector connect, TimeProvider time, ILogger logger)
    {
        Settings = settings;
        _time = time;
        _logger = logger;
        _clock = new SourceClock(settings, time);
        _status = new SourceStatus(settings.Name, ConnectionState.Connecting);
        _connection = connect(settings, this);
    }

    public SourceSettings Settings { get; }

    public SourceStatus Status => _status;

    /// <summary>Starts the connection, or changes what it follows.</summary>
    public void Follow(IReadOnlyList<InputTag> tags)
    {
        lock (_lock)
        {
            foreach (var tag in tags.Where(tag => !_tags.Contains(tag)))
                tag.Stamps = new StampMemory { DoubtedAt = tag.Stamps.DoubtedAt };
            _tags = [.. tags];
            _sinks = tags.Select(tag => tag.Sink).Distinct().ToDictionary(sink => sink, _ => new List<Sample>());
            _clock.Tags = tags;
            if (_status.State == ConnectionState.Lost)
                TellSinksOfLoss(isReplaced: false);
        }

        _connection.Follow(tags, IntervalFor(tags));
    }

    public string Explain(InputTag tag) => _connection.Explain(tag, tag.Status);

    public void Connected(string endpoint, DateTime? certificateExpiry)
    {
        lock (_lock)
        {
            _status = _status with
            {
                State = ConnectionState.Connected,
                Endpoint = endpoint,
                CertificateExpiry = certificateExpiry,
            };
            _logger.SourceConnected(Settings.Name, endpoint);
            ForgetLogged();
        }
    }

    public void Deliver(ReadOnlySpan<Reading> readings, DateTime sent, DateTime completeThrough)
    {
        lock (_lock)
        {
            foreach (ref readonly var reading in readings)
                Count(reading);
            _clock.Take(readings, sent, completeThrough);
            HandOn();
        }
    }

    public void Interrupted(string error)
    {
        lock (_lock)
        {
            if (_clock.Interrupt())
                HandOn();
            _status = _status with
            {
                State = ConnectionState.Lost,
                LastError = error,
                LastErrorTime = _time.GetUtcNow().UtcDateTime,
            };
            TellSinksOfLoss(isReplaced: false);
            if (_time.GetElapsedTime(_loggedAt) > RepeatErrorsAfter)
                ForgetLogged();
            if (_loggedErrors.Add(error))
                _logger.SourceLost(Settings.Name, error);
        }
    }

    public void MessagesLost(long count)
    {
        lock (_lock)
        {
            _lost += count;
            foreach (var sink in _sinks.Keys)
                sink.Count(lostSamples: count, badSamples: 0);
        }
    }

    public ValueTask DisposeAsync()
    {
        lock (_lock)
        {
            TellSinksOfLoss(isReplaced: true);
            _sinks = [];
            _tags = [];
        }

        return _connection.DisposeAsync();
    }

    /// <summary>A few deliveries for each scan of the fastest group, unless the configuration says otherwise.</summary>
    private TimeSpan IntervalFor(IReadOnlyList<InputTag> tags)
    {
        var fastestScan = tags.Select(tag => tag.Sink.Settings.Detector.ScanSeconds).DefaultIfEmpty(1).Min();
        var usual = Settings.Mode == SourceMode.Poll
            ? Math.Min(fastestScan / 2, 1)
            : Math.Clamp(fastestScan / 4, 0.05, 0.25);
        return TimeSpan.FromSeconds(Settings.PublishingSeconds ?? Math.Min(usual, Settings.KeepAliveSeconds));
    }

    private void Count(in Reading reading)
    {
        var tag = reading.Tag;
        if (reading.HasOverflow)
        {
            _lost++;
            tag.Sink.Count(lostSamples: 1, badSamples: 0);
        }

        // Being told again that a tag is still missing is no further sample.
        var isNews = !reading.IsInitial || (reading.Status != tag.Status && reading.Status != Reading.PendingStatus);
        tag.Status = reading.Status;
        if (!double.IsNaN(reading.Value) || !isNews || !_tags.Contains(tag))
            return;
        _bad++;
        tag.Sink.Count(lostSamples: 0, badSamples: 1);
        if (reading.IsInitial && _tagsLogged < MostTagsLogged)
        {
            _tagsLogged++;
            _logger.TagUnusable(tag.Sink.Settings.Name, tag.Substation, tag.Settings.Address, Explain(tag));
        }
    }

    private void HandOn()
    {
        foreach (ref readonly var sample in _clock.Samples)
            _sinks.GetValueOrDefault(sample.Tag.Sink)?.Add(sample);
        var delivery = new Delivery(Settings, _connection, _clock.Horizon, _clock.Present, _clock.MovedTo);
        if (_clock.Samples.Length >= LeastSamplesToSpread && _sinks.Count > 1)
        {
            // The next delivery waits for this one, so each group still gets its own in order.
            Parallel.ForEach(_sinks, EveryCore, pair => HandOn(delivery, pair.Key, pair.Value));
        }
        else
        {
            foreach (var (sink, samples) in _sinks)
                HandOn(delivery, sink, samples);
        }

        _status = _status with
        {
            ClockOffset = _clock.PresentByStamps - _time.GetUtcNow().UtcDateTime,
            LateSamples = _late,
            LostSamples = _lost,
            BadSamples = _bad,
            TimeFallbacks = _clock.Fallbacks,
        };
    }

    private void HandOn(Delivery delivery, ISampleSink sink, List<Sample> samples)
    {
        Interlocked.Add(ref _late, sink.Accept(delivery, CollectionsMarshal.AsSpan(samples)));
        samples.Clear();
    }

    private void TellSinksOfLoss(bool isReplaced)
    {
        foreach (var sink in _sinks.Keys)
            sink.Lose(Settings.Name, isReplaced);
    }

    private void ForgetLogged()
    {
        _loggedErrors.Clear();
        _loggedAt = _time.GetTimestamp();
        _tagsLogged = 0;
    }
}
