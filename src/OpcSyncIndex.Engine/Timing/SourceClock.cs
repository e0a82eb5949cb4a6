using System.Runtime.InteropServices;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>
/// The time on which one source's samples lie: its server's clock, plus a shift that is usually zero. A step of that
/// clock goes into the shift, so that the time runs on evenly. Only a <see cref="ClockTrial"/> can move it.
/// </summary>
internal sealed class SourceClock(SourceSettings settings, TimeProvider time)
{
    private const int MostHeld = 2_000_000;
    private const double KeepAlivesInSilence = 2.5;

    /// <summary>How long evidence must last to move a time that changed values have borne out.</summary>
    private static readonly TimeSpan FullTrial = TimeSpan.FromSeconds(10);

    /// <summary>How long it must last otherwise, as when a replay begins.</summary>
    private static readonly TimeSpan FirstTrial = TimeSpan.FromSeconds(5);

    /// <summary>How long most tags have to join in. One tag's stamps must not hold up the others for longer.</summary>
    private static readonly TimeSpan TimeToJoin = TimeSpan.FromSeconds(2);

    /// <summary>How long stamps that were found mixed are not tried again.</summary>
    private static readonly TimeSpan Distrust = TimeSpan.FromMinutes(10);

    private readonly ServerClock _server = new(TimeSpan.FromSeconds(settings.KeepAliveSeconds), time);
    private readonly SourceLatency _latency = new();
    private readonly JudgedDelivery _latest = new();
    private readonly List<Sample> _samples = [];
    private ClockTrial? _trial;
    private TimeSpan _shift;
    private bool _stampsLead;
    private DateTime _lastApart;
    private DateTime? _lastSent;
    private TimeSpan _lastQuiet;
    private DateTime _completeThrough;
    private bool _wasInterrupted;
    private DateTime? _firstInStep;
    private DateTime _lastInStep = Times.LongAgo;
    private DateTime _distrustedAt = Times.LongAgo;

    public IReadOnlyList<InputTag> Tags { get; set; } = [];

    /// <summary>The samples that the latest call has released.</summary>
    public ReadOnlySpan<Sample> Samples => CollectionsMarshal.AsSpan(_samples);

    /// <summary>The time up to which every sample has been released.</summary>
    public DateTime Horizon { get; private set; }

    public DateTime Present => _server.Now + _shift;

    /// <summary>The present as most of the tags' stamps would have it.</summary>
    public DateTime PresentByStamps => Sent + _latest.UsualZone;

    /// <summary>Where the samples begin, if the latest call has moved the time.</summary>
    public DateTime? MovedTo { get; private set; }

    /// <summary>How many samples have been given another time than their stamp.</summary>
    public long Fallbacks { get; private set; }

    /// <summary>When the latest delivery was sent.</summary>
    private DateTime Sent => _server.Sent + _shift;

    /// <summary>The server's clock has stepped, and the time has not followed.</summary>
    private bool ServerHasLeft => !_stampsLead && _shift != TimeSpan.Zero;

    public void Take(ReadOnlySpan<Reading> readings, DateTime sent, DateTime completeThrough)
    {
        _samples.Clear();
        _server.Hear(sent);
        _completeThrough = _server.Sent - Times.Min(Times.Max(sent - completeThrough, default), TimeSpan.FromHours(1));
        _shift -= _server.Step;
        if (!_stampsLead && _shift.Duration() <= Times.MostAhead)
            _shift = TimeSpan.Zero;
        MovedTo = _server.HasFallenBehind ? Sent : null;
        if (_server.HasFallenBehind)
            StartAfresh();

        Judge(readings);
        var hasStepped = _server.Step != TimeSpan.Zero && !_stampsLead;

        // A step that is found in a message which was held up seems to be followed by another, forwards.
        var spoilsTrial = hasStepped && (_server.Step < TimeSpan.Zero || !ServerHasLeft);
        if (_trial is not null && (spoilsTrial || Contradicts(_trial)))
            Dismiss(distrust: !hasStepped);
        if (_trial is null && ((hasStepped && ServerHasLeft) || DeservesTrial()))
            _trial = new ClockTrial(Sent);

        if (_trial is null)
            ReleaseAll();
        else
            Try(_trial);
        _lastSent = Sent;
        _wasInterrupted = false;
    }

    /// <summary>Notes that the connection has failed. Returns whether that has released samples.</summary>
    public bool Interrupt()
    {
        _samples.Clear();
        _wasInterrupted = true;
        MovedTo = null;

        // A step of the server's clock will still be there when the connection is back.
        if (_trial is null || ServerHasLeft)
            return false;
        Dismiss(distrust: false);
        UpdateHorizon();
        return true;
    }

    private void Judge(ReadOnlySpan<Reading> readings)
    {
        var quiet = Sent - (_lastSent ?? Sent);
        var wasSilent = quiet.TotalSeconds > KeepAlivesInSilence * settings.KeepAliveSeconds && quiet > 2 * _lastQuiet;
        _lastQuiet = quiet;
        var earliest = Times.Min(Sent, _lastSent ?? Sent) - Times.MostBehind;
        var judge = new StampJudge(settings.Timestamps, _server.Sent, _shift, earliest, _stampsLead)
        {
            LeftWithServerBy = ServerHasLeft && _trial is { IsWithServer: true } ? _lastSent - _shift : null,
        };
        _latest.Judge(readings, judge, wasHeldUp: _wasInterrupted || wasSilent);
        if (_latest.InStep.Count == 0)
            return;
        _firstInStep ??= _server.Sent;
        _lastInStep = _server.Sent;
    }

    private bool DeservesTrial()
    {
        if (_latest.Astray.Count == 0)
            return false;
        var isDistrusted = (_server.Sent - _distrustedAt).Duration() < Distrust;
        if (_latest.IsMixed && isDistrusted)
            _distrustedAt = _server.Sent;
        return !_latest.IsMixed && (!isDistrusted || ServerHasLeft);
    }

    /// <summary>One change on the old time line is enough, unless the two are still too close to tell apart.</summary>
    private bool Contradicts(ClockTrial trial)
    {
        if (trial.Lead is not { } lead || ServerHasLeft)
            return _latest.InStep.Count > 0;
        return _latest.InStep.Exists(stamp => (stamp - (_server.Sent + lead)).Duration() > Times.MostAhead);
    }

    private void Try(ClockTrial trial)
    {
        // What a tag did before the clock moved belongs on the old time line.
        var isFirstDelivery = trial.Held.Count == 0;
        foreach (ref readonly var verdict in _latest.Verdicts)
        {
            var memory = verdict.Sample.Tag.Stamps;
            var isPlaced = verdict.Sample.Kind == SampleKind.Stamped
                || verdict is { IsSuperseded: true, IsTimeless: false };
            if (isFirstDelivery && isPlaced && memory.HeldIn != _latest.Number)
            {
                Release(verdict);
                continue;
            }

            memory.HeldIn = _latest.Number;
            trial.Hold(verdict);
        }

        if (_latest.Astray.Count > 0)
            trial.NoteLead(Times.Median(_latest.Astray) - _server.Sent, Sent);
        if (_lastSent is null)
            Horizon = Sent;
        Decide(trial);
    }

    private void Decide(ClockTrial trial)
    {
        var age = Sent - trial.Opened;
        var isBorneOut = _firstInStep is { } first && (_lastInStep - first).Duration() >= FirstTrial;
        var length = isBorneOut ? FullTrial : FirstTrial;
        if (age < TimeToJoin && trial.Held.Count < MostHeld)
            return;

        // Where stamps and server agree, there are two witnesses already.
        var isWithServer = trial.IsWithServer;
        var needed = ServerHasLeft && (isWithServer || trial.Lead is null) ? 0 : Majority();
        if (trial.Witnesses >= needed && age < length && trial.Held.Count < MostHeld)
            return;

        var hasLasted = needed == 0 || !isBorneOut || trial.LastEvidence - trial.Opened >= length / 2;
        if (hasLasted && trial.Agreeing(running: needed > 0).Count >= Math.Max(1, needed))
        {
            Move(trial, isWithServer);
            return;
        }

        Dismiss(distrust: true);
        UpdateHorizon();
    }

    /// <summary>More than half of the tags that have a value, and never one alone.</summary>
    private int Majority() => Math.Max(2, (Tags.Count(tag => double.IsFinite(tag.Stamps.LastValue)) / 2) + 1);

    private void Dismiss(bool distrust)
    {
        foreach (ref readonly var verdict in CollectionsMarshal.AsSpan(_trial!.Held))
            Release(verdict);
        _trial = null;
        if (distrust)
            _distrustedAt = _server.Sent;
    }

    private void Move(ClockTrial trial, bool toServer)
    {
        var shift = toServer ? TimeSpan.Zero : trial.Lead!.Value;
        var distance = shift - _shift;
        var agreeing = trial.Agreeing(running: false);
        var start = agreeing.Values.Min();
        var followsServer = ServerHasLeft;
        _trial = null;
        _shift = shift;
        _stampsLead = !toServer;
        _lastApart = _server.Sent;
        _latest.UsualZone = TimeSpan.Zero;
        MovedTo = start;
        StartAfresh();
        foreach (var tag in Tags)
        {
            // Stamps that led here were not wrong.
            var doubted = tag.Stamps.DoubtedAt;
            var isCleared = !followsServer && doubted >= trial.Opened && agreeing.ContainsKey(tag);
            tag.Stamps.DoubtedAt = isCleared ? Times.LongAgo : doubted + Times.Min(distance, TimeSpan.Zero);
        }

        foreach (var verdict in trial.Held)
        {
            var sample = verdict.Sample;
            var memory = sample.Tag.Stamps;
            if (verdict.OwnTime != default && agreeing.ContainsKey(sample.Tag) && IsInTrial(verdict.OwnTime))
            {
                sample = sample with { Time = verdict.OwnTime, Kind = SampleKind.Stamped };
                memory.Trusted = (sample.Stamp, sample.Time, sample.Value);
                memory.Zone = followsServer ? memory.Zone : TimeSpan.Zero;
            }
            else if (sample.Kind != SampleKind.Stamped || !IsInTrial(sample.Time))
            {
                sample = sample with { Time = Times.Min(sample.Time + distance, Sent) };
            }

            // The clock may have stepped twice, and no value stands for the time that it skipped.
            if (memory.LastTime != Times.LongAgo && sample.Time - memory.LastTime > StampJudge.LongestStride)
                sample = sample with { FollowsLoss = true };
            memory.LastTime = Times.Max(memory.LastTime, sample.Time);
            Release(verdict with { Sample = sample, IsSuperseded = false });
        }

        UpdateHorizon();

        bool IsInTrial(DateTime stamp) =>
            stamp >= start - Times.MostBehind && stamp <= Sent + (toServer ? Times.MostAhead : Times.MostBehind);
    }

    private void StartAfresh()
    {
        _latency.Reset();
        foreach (var tag in Tags)
            tag.Stamps.StartAfresh();
    }

    private void ReleaseAll()
    {
        foreach (ref readonly var verdict in _latest.Verdicts)
            Release(verdict);
        if (_stampsLead && _latest.InStep.Count > 0)
            FollowStamps();
        if (!_stampsLead && Samples.Length == _latest.Verdicts.Length)
            _latency.Observe(Samples, Sent);
        UpdateHorizon();
    }

    /// <summary>A replay may run at any pace. One that keeps to the server's clock for a while is none.</summary>
    private void FollowStamps()
    {
        _shift = Times.Median(_latest.InStep) - _server.Sent;
        if (_shift.Duration() > Times.MostAhead)
            _lastApart = _server.Sent;
        if (_server.Sent - _lastApart < FullTrial)
            return;
        _stampsLead = false;
        _shift = TimeSpan.Zero;
    }

    private void Release(in Verdict verdict)
    {
        var sample = verdict.Sample;
        var wasMisplaced = sample.Kind == SampleKind.Fallback && double.IsFinite(sample.Value);
        if (wasMisplaced)
            Fallbacks++;
        if (wasMisplaced && sample.Stamp != sample.Time + sample.Tag.Stamps.Zone)
            sample.Tag.Stamps.DoubtedAt = Sent;
        if (!verdict.IsSuperseded)
            _samples.Add(sample);
    }

    private void UpdateHorizon()
    {
        Horizon = _completeThrough + _shift - (_stampsLead ? TimeSpan.Zero : _latency.Value);
    }
}
