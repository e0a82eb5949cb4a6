using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Service.Groups;

/// <summary>
/// A group's detector across restarts and outages. After a gap, a shadow starts from the state before it, runs over the past and
/// catches up with the live scans, and then takes over. The group's lock guards every member; the shadow takes it only to fetch scans.
/// </summary>
internal sealed class GroupDetector : IAsyncDisposable
{
    // Time for a redundant partner to store what it saw.
    private static readonly TimeSpan BackfillAfter = TimeSpan.FromSeconds(2);

    private readonly GroupSettings _settings;
    private readonly IGroupOutput _output;
    private readonly Func<PastInputs> _past;
    private readonly Lock _lock;
    private readonly SemaphoreSlim _backfills;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private Detector _live;
    private Gap? _gap;
    private (long At, DateTime Horizon)? _back;
    private DateTime _provisionalFrom = DateTime.MaxValue;
    private CancellationTokenSource? _abandon;
    private Task _backfill = Task.CompletedTask;

    public GroupDetector(GroupSettings settings, IGroupOutput output, Func<PastInputs> past, Lock groupLock, SemaphoreSlim backfills, TimeProvider time, ILogger logger)
    {
        (_settings, _output, _past, _lock, _backfills, _time, _logger) = (settings, output, past, groupLock, backfills, time, logger);
        _live = NewDetector();
        AwaitsFirstChange = !Resume();
        _gap = new(AwaitsFirstChange ? null : _live.SaveState(), _live.LastScanTime);
    }

    /// <summary>
    /// Nothing is learned, and no tag has changed yet. The scans show the initial values, but those may be placeholders,
    /// so learning starts over at the first change.
    /// </summary>
    public bool AwaitsFirstChange { get; private set; }

    public DateTime? LastScanTime => _live.LastScanTime;

    public ScanResult Process(DateTime time, ReadOnlySpan<double> powerMw)
    {
        if (!AwaitsFirstChange)
            _gap?.Record(time, powerMw);
        else if (time < _provisionalFrom && powerMw.ContainsAnyExcept(double.NaN))
            _provisionalFrom = time;
        return _live.Process(time, powerMw);
    }

    public void BeginLearning() => (_live, AwaitsFirstChange) = (NewDetector(), false);

    /// <summary>What to save; null for nothing. In an outage it is the state from before, so that the gap is still filled after a restart.</summary>
    public byte[]? Learned() => AwaitsFirstChange ? null : _gap is { HasLiveData: false, State: { } before } ? before : _live.SaveState();

    public void Recalibrate()
    {
        AbandonBackfill();
        _live.Recalibrate();
        (_gap, _back) = (null, null);
    }

    public void OpenGap()
    {
        AbandonBackfill();
        _gap ??= new(AwaitsFirstChange ? null : _live.SaveState(), AwaitsFirstChange ? null : _live.LastScanTime);
        _back = null;
    }

    public void DataIsBack(DateTime horizon) => _back = (_time.GetTimestamp(), horizon);

    /// <summary>The scans have moved to <paramref name="time"/>, perhaps backwards.</summary>
    public void ForgetFrom(DateTime time)
    {
        AbandonBackfill();
        if (_gap?.After >= time)
            _gap = null;
        else if (_gap?.LiveAfter(time.AddTicks(-1)).Length > 0)
            _gap.ForgetLive();
        if (_back is var (at, _))
            _back = (at, time);
    }

    public void Tick()
    {
        if (_gap is not { } gap || _back is not var (at, horizon) || AwaitsFirstChange || !_backfill.IsCompleted)
            return;
        if (_time.GetElapsedTime(at) < BackfillAfter || _live.LastScanTime is not { } through || through < horizon)
            return;
        var (past, live, cancellation) = (_past(), gap.LiveAfter(DateTime.MinValue), (_abandon = new()).Token);
        past.StoredBefore = gap.State is null ? _provisionalFrom : DateTime.MaxValue;
        _backfill = Task.Run(() => BackfillAsync(gap, past, live, through, cancellation), CancellationToken.None);
    }

    /// <summary>The one member that is called without the lock.</summary>
    public ValueTask DisposeAsync()
    {
        lock (_lock)
        {
            AbandonBackfill();
            return new(_backfill);
        }
    }

    private Detector NewDetector() =>
        new([.. _settings.Substations.Select(tag => tag.Name)], _settings.Detector, [.. _settings.Substations.Select(tag => tag.FrozenSeconds)]);

    private void AbandonBackfill() => _ = _abandon?.CancelAsync();

    /// <summary>Restores the saved state and brings it up to the last stored scan, which may be a redundant partner's.</summary>
    private bool Resume()
    {
        try
        {
            if (_output.LoadLearned() is not { } state)
                return false;
            if (!_live.TryRestoreState(state))
                _logger.StateUnusable(_settings.Name);
            if (_live.LastScanTime is not { } saved)
                return false;
            foreach (var (time, powerMw) in _output.ReadStored(saved, DateTime.SpecifyKind(DateTime.MaxValue, DateTimeKind.Utc).AddYears(-1)))
                _live.Process(time, powerMw);
        }
        catch (IOException error)
        {
            _logger.PastUnreadable(_settings.Name, error.Message);
        }

        if (_live.LastScanTime is { } last)
            _logger.Resumed(_settings.Name, last);
        return _live.LastScanTime is not null;
    }

    private async Task BackfillAsync(Gap gap, PastInputs past, (DateTime Time, double[] PowerMw)[] live, DateTime through, CancellationToken cancellation)
    {
        try
        {
            await _backfills.WaitAsync(cancellation);
            try
            {
                await RunShadowAsync(gap, past, live, through, cancellation);
            }
            finally
            {
                _backfills.Release();
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            _logger.GroupFault(error, _settings.Name);
        }
        catch (Exception)
        {
            // Abandoned. The gap stays open, and is tried again when data is back.
        }

        lock (_lock)
        {
            if (!cancellation.IsCancellationRequested && _gap == gap)
                (_gap, _back) = (null, null);
        }
    }

    private async Task RunShadowAsync(Gap gap, PastInputs past, (DateTime Time, double[] PowerMw)[] live, DateTime through, CancellationToken cancellation)
    {
        var shadow = NewDetector();
        if (gap.State is not null)
            shadow.TryRestoreState(gap.State);
        var enough = (long)Math.Max(shadow.ScansToArm, _settings.Detector.CalibrationScans) + shadow.ScansToIndex;
        var filled = 0L;
        await foreach (var (time, powerMw, isFilled) in past.ReadAsync(gap.After, enough, through, live, cancellation))
        {
            var scan = shadow.Process(time, powerMw);
            filled += isFilled ? 1 : 0;
            if (filled > 0)
                _output.Backfill(scan);
        }

        if (filled == 0)
            return;
        for (var last = through; TakeLiveOrSwap(gap, shadow, last, cancellation) is { Length: > 0 } scans; last = scans[^1].Time)
        {
            foreach (var (time, powerMw) in scans)
                _output.Backfill(shadow.Process(time, powerMw));
        }

        _logger.GapFilled(_settings.Name, filled, through);
    }

    private (DateTime Time, double[] PowerMw)[] TakeLiveOrSwap(Gap gap, Detector shadow, DateTime after, CancellationToken cancellation)
    {
        lock (_lock)
        {
            cancellation.ThrowIfCancellationRequested();
            var scans = gap.LiveAfter(after);
            if (scans.Length == 0)
                (_live, _gap, _back) = (shadow, null, null);
            return scans;
        }
    }
}
