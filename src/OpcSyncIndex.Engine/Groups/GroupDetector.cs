using System.Diagnostics;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Backfill;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>
/// A group's detector across restarts, edits and gaps. It notes where input went unseen, and has a
/// <see cref="BackfillRun"/> go over that stretch again and take over. The group's lock guards it.
/// </summary>
internal sealed class GroupDetector
{
    private readonly GroupParts _group;
    private readonly BackfillSchedule _schedule;
    private readonly double[] _power;
    private readonly bool[] _wasUnknown;
    private Detector _live;
    private DateTime? _lastScan;
    private Gap? _gap;
    private BackfillRun? _run;

    /// <summary>
    /// Nothing is learned, and no tag has changed yet. The scans show the initial values, but those may be
    /// placeholders, so learning starts over at the first change.
    /// </summary>
    private bool _awaitsFirstChange;

    private GroupDetector(GroupParts group, Detector? learned, Gap gap)
    {
        _group = group;
        _schedule = new BackfillSchedule(group.Engine.Time);
        _power = new double[group.Inputs.Substations];
        _wasUnknown = [.. group.Inputs.Tags.Select(_ => true)];
        _live = learned ?? GroupParts.NewDetector(group.Settings);
        _gap = gap;
        _lastScan = _live.LastScanTime;
    }

    /// <summary>The earliest time for which it may have stored a scan; null if it has seen none.</summary>
    public DateTime? EarliestTime { get; private set; }

    /// <summary>How many times a backfill has closed a gap in what the detector has seen.</summary>
    public int GapsFilled { get; private set; }

    /// <summary>It has seen no scan, and so knows nothing of what was going on.</summary>
    public bool IsBlank => _lastScan is null;

    public static GroupDetector AtStart(GroupParts group, ResumedDetector resumed)
    {
        var gap = new Gap(resumed.BeforeGap);
        return new GroupDetector(group, resumed.Detector, gap) { _awaitsFirstChange = resumed.Detector is null };
    }

    /// <summary>The detector for edited settings. It keeps what was learned, if that still fits.</summary>
    public GroupDetector AfterEdit(GroupParts edited)
    {
        AbandonBackfill();
        if (_awaitsFirstChange)
            return AtStart(edited, new ResumedDetector(null, _gap?.Start ?? default));
        var start = _gap?.Start ?? Checkpoint.Of(_live);
        var learned = SavedGroup.Labelled(_group.Settings, _live.SaveState());
        var kept = SavedGroup.Restore(edited.Settings, learned, edited.Engine.Logger);
        var gap = new Gap(kept is null ? start with { State = null } : start) { OwnScansFrom = edited.Line.NextScan };
        return new GroupDetector(edited, kept, gap);
    }

    /// <param name="tagValues">One for each input tag.</param>
    public ScanResult Process(DateTime time, ReadOnlySpan<double> tagValues)
    {
        Debug.Assert(_group.Lock.IsHeldByCurrentThread);
        EarliestTime ??= time - _group.Period;
        if (time <= _lastScan)
            GoBack(time);
        if (_awaitsFirstChange && _group.Line.FirstChange.Scan <= time)
            BeginLearning(time);
        _group.Inputs.ToPower(tagValues, _power);
        if (!_awaitsFirstChange)
            NoteUnseen(time, tagValues);
        else if (_gap is { } gap && time < gap.PlaceholdersFrom && _power.Any(double.IsFinite))
            gap.PlaceholdersFrom = time;

        _lastScan = time;
        var scan = _group.Process(_live, time, _power);
        if (_gap is not null && scan.HasEpisodeNews())
            _gap.HasTransition = true;
        if (_group.Line.TakeRecovered(time) is { } recovered)
            _gap?.AddRecovered(recovered);
        return scan;
    }

    /// <summary>
    /// What to save; null for nothing. In a gap it is the state from before, so that a restart fills it.
    /// </summary>
    public byte[]? Learned()
    {
        if (_awaitsFirstChange)
            return null;
        var state = _gap is { IsShort: true, HasTransition: false } gap ? gap.Start.State : _live.SaveState();
        return state is null ? null : SavedGroup.Labelled(_group.Settings, state);
    }

    /// <summary>Goes back to where an earlier run stopped, now that it can be read.</summary>
    public void TakeUp(Checkpoint saved)
    {
        AbandonBackfill();
        _awaitsFirstChange &= saved.State is null;
        _gap ??= new Gap(default);
        _gap.MoveStart(saved);
        _gap.MustTakeOver = saved.State is not null;
        _schedule.AskAtOnce();
    }

    public void Recalibrate()
    {
        AbandonBackfill();
        _live.Recalibrate();
        if (_gap is { Start.State: { } state } gap && !gap.MustTakeOver)
        {
            // The gap is still to be filled, but by a detector that has forgotten as much.
            var before = GroupParts.NewDetector(_group.Settings);
            before.TryRestoreState(state);
            before.Recalibrate();
            gap.MoveStart(Checkpoint.Of(before));
        }
        else if (!_awaitsFirstChange)
        {
            _gap = null;
        }
    }

    /// <summary>Starts a backfill if one is due.</summary>
    public void Tick()
    {
        if (_run is not null || _awaitsFirstChange || !_schedule.IsDue)
            return;
        if (_gap is not { } gap)
        {
            _schedule.Begin();
            return;
        }

        if (_lastScan is not { } through || through <= gap.Start.Time)
            return;
        _schedule.Begin();
        var scansToArm = (long)Math.Max(_live.ScansToArm, _live.Options.CalibrationScans) + _live.ScansToIndex;
        _run = new BackfillRun(_group, gap, through, scansToArm, End);
        EarliestTime = Times.Min(EarliestTime ?? through, gap.Start.Time ?? through);
        _run.Start();
    }

    public void AbandonBackfill()
    {
        if (_run is null)
            return;
        _run.Abandon();
        _run = null;
        _schedule.Ask();
    }

    private void GoBack(DateTime time)
    {
        AbandonBackfill();

        // A gap stays open if only Bad scans, on our own clock, lay beyond this time.
        var isKept = _gap is { } gap && gap.Start.Time < time && gap.LiveAfter(time - Times.Instant) is [];
        if (isKept)
            _schedule.Ask();
        else
            _gap = _awaitsFirstChange ? new Gap(default) : null;
        _group.Engine.Logger.TimeWentBack(_group.Settings.Name, _lastScan!.Value, time);
    }

    private void BeginLearning(DateTime time)
    {
        _awaitsFirstChange = false;
        _live = GroupParts.NewDetector(_group.Settings);
        _schedule.Ask();
        if (_gap is { Start.Time: null })
            _gap.MoveStart(new Checkpoint(null, EarliestTime));
        var first = _group.Line.FirstChange;
        if (first.Scan == time && first.RowBefore is { } row)
        {
            _group.Inputs.ToPower(row, _power);
            _gap?.AddRecovered([(time - _group.Period, row)]);
            _group.Process(_live, time - _group.Period, _power);
        }
    }

    private void NoteUnseen(DateTime time, ReadOnlySpan<double> tagValues)
    {
        var followsHole = time - _group.Period > _lastScan;
        var hasUnknown = false;
        var hasReturned = followsHole;
        for (var tag = 0; tag < tagValues.Length; tag++)
        {
            var isUnknown = Unknown.Is(tagValues[tag]);
            hasUnknown |= isUnknown;
            hasReturned |= _wasUnknown[tag] && !isUnknown;
            _wasUnknown[tag] = isUnknown;
        }

        if (hasUnknown || followsHole)
        {
            _gap ??= new Gap(Checkpoint.Of(_live));
            _gap.LastUnseen = time;
        }

        _gap?.Record(time, tagValues);
        if (hasReturned)
            _schedule.Ask();
    }

    private void End(BackfillOutcome outcome)
    {
        Debug.Assert(_group.Lock.IsHeldByCurrentThread);
        var gap = _gap!;
        _run = null;
        if (outcome.Successor is { } successor)
        {
            _live = successor;
            gap.MustTakeOver = false;
            GapsFilled += outcome.IsWhole ? 1 : 0;
        }

        var isTriedAgain = _schedule.End(outcome.HasFailed);
        if (isTriedAgain || !outcome.HadEverySource)
            return;

        // A tag that is still unknown, or has been again since, may yet be filled from where this run ended.
        if (gap.LastUnseen >= outcome.Through && outcome.End is { } end)
            gap.MoveStart(end);
        else
            _gap = null;
    }
}
