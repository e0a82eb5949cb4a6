using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <param name="Through">The last scan that it was for.</param>
internal sealed record BackfillOutcome(DateTime Through, bool HasFailed, bool HadEverySource)
{
    /// <summary>The detector at that scan; null if the run broke off, or if nothing can need it.</summary>
    public Checkpoint? End { get; init; }

    /// <summary>A detector that has seen more than the live one, and is level with it; null if there is none.</summary>
    public Detector? Successor { get; init; }

    /// <summary>Whether that detector has seen its latest scans with no break.</summary>
    public bool IsWhole { get; init; }
}

/// <summary>
/// One backfill. A second detector starts from the state before a gap, runs over the past and catches up with the live
/// scans. It is made and ended under the group's lock, and between the two takes that only to fetch live scans.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Its source has no timer.")]
internal sealed class BackfillRun
{
    /// <summary>A backfill waits at this many bytes, rather than fill the buffer that live scans need.</summary>
    private const long MostBuffered = 4 << 20;

    private const int ScansBetweenFlushes = 100;

    private readonly CancellationTokenSource _abandon = new();
    private readonly GroupParts _group;
    private readonly Gap _gap;
    private readonly Action<BackfillOutcome> _end;
    private readonly Checkpoint _start;
    private readonly PastInputs _past;
    private readonly DateTime _ownScansFrom;
    private readonly bool _mustTakeOver;

    /// <summary>Made only when the run has its turn, since thousands of groups may be waiting.</summary>
    private Detector _detector = null!;
    private long _filledScans;
    private PastOutput? _output;
    private long _filledHoles;
    private long _unbrokenScans;

    /// <param name="scansToArm">How many scans a detector needs to learn all that it does.</param>
    /// <param name="end">Called under the lock, unless the run was abandoned.</param>
    public BackfillRun(GroupParts group, Gap gap, DateTime through, long scansToArm, Action<BackfillOutcome> end)
    {
        _group = group;
        _gap = gap;
        _end = end;
        _start = gap.Start;
        _mustTakeOver = gap.MustTakeOver;
        _ownScansFrom = gap.OwnScansFrom;
        if (_start.State is null)
        {
            // With nothing learned, it begins early enough to be armed.
            var enough = Times.Min(group.Period * scansToArm, through - Times.LongAgo);
            _start = new Checkpoint(null, Times.Min(_start.Time ?? through, through - enough));
            gap.MoveStart(_start);
        }

        _past = new PastInputs(group, gap, _start.Time!.Value, through);
    }

    private PastOutput Output => _output ??= new PastOutput(_group.Settings, _group.Engine.Archive);

    public void Start() => _ = RunAsync(_abandon.Token);

    public void Abandon() => _ = _abandon.CancelAsync();

    private async Task RunAsync(CancellationToken cancellation)
    {
        // Leaves the caller's thread, and with it the lock.
        await Task.Yield();
        try
        {
            // What we have stored ourselves must be there to be read.
            if (_group.Engine.Archive.Failure is null)
                await _group.Engine.Archive.FlushAsync().WaitAsync(cancellation);
            await _group.Engine.Backfills.WaitAsync(cancellation);
            try
            {
                var opening = _past.First <= _past.Through ? await _past.ReadAsync(_past.First, cancellation) : null;
                if (opening is not null && TryEndEarly(opening, cancellation))
                    return;
                await ReplayAsync(opening, cancellation);
                CatchUp(cancellation);
            }
            finally
            {
                _group.Engine.Backfills.Release();
                lock (_group.Lock)
                    _group.Adopt(_output?.OpenEpisodes ?? []);
            }
        }
        catch (Exception error)
        {
            lock (_group.Lock)
            {
                if (cancellation.IsCancellationRequested)
                    return;
                _group.Engine.Logger.GroupFault(error, _group.Settings.Name);
                _end(new BackfillOutcome(_past.Through, HasFailed: true, _past.HasEverySource));
            }
        }
    }

    /// <summary>
    /// If nothing is known beyond what was seen live, and the gap has closed, a second detector would learn nothing.
    /// That is so for each group at a first start on a source without history.
    /// </summary>
    private bool TryEndEarly(ScanBlock opening, CancellationToken cancellation)
    {
        var isAllThereIs = opening.Last >= _past.Through;
        if (_mustTakeOver || !isAllThereIs || opening.Scans().Any(scan => scan.HasFilled || scan.HasStored))
            return false;
        lock (_group.Lock)
        {
            cancellation.ThrowIfCancellationRequested();
            if (_gap.LastUnseen >= _past.Through)
                return false;
            _end(new BackfillOutcome(_past.Through, _past.HasFailed, _past.HasEverySource));
            return true;
        }
    }

    /// <param name="block">The first, which is read already; null if there is none.</param>
    private async Task ReplayAsync(ScanBlock? block, CancellationToken cancellation)
    {
        _detector = GroupParts.NewDetector(_group.Settings);
        if (_start.State is not null)
        {
            _detector.TryRestoreState(_start.State);
            _unbrokenScans = _group.Settings.Detector.WindowScans;
        }

        var archive = _group.Engine.Archive;
        while (block is not null)
        {
            foreach (var (index, past) in block.Scans().Index())
            {
                cancellation.ThrowIfCancellationRequested();
                Replay(past);
                if (index % ScansBetweenFlushes == 0 && archive is { BufferedBytes: > MostBuffered, Failure: null })
                    await archive.FlushAsync().WaitAsync(cancellation);
            }

            var next = block.Last + _group.Period;
            block = next <= _past.Through ? await _past.ReadAsync(next, cancellation) : null;
        }
    }

    private void Replay(PastScan past)
    {
        var isNext = past.Time - _group.Period == _detector.LastScanTime;
        var scan = _group.Process(_detector, past.Time, past.PowerMw);
        _unbrokenScans = isNext && scan.Quality != ScanQuality.Bad ? _unbrokenScans + 1 : 0;
        var wasSeenLive = !past.HasFilled && !past.HasStored;
        _filledScans += wasSeenLive ? 0 : 1;

        // What was stored under other settings is only learned from, unless it has a hole. After a hole that was
        // filled, the results that it had made uncertain are stored anew.
        var isOurs = past.Time >= _ownScansFrom;
        var fillsHole = past.FillsStored && (isOurs || !_past.HasStoreFailed);
        _filledHoles += fillsHole ? 1 : 0;
        if (fillsHole || (isOurs && _filledHoles > 0))
        {
            Output.Store(scan);
        }
        else if (isOurs && wasSeenLive && _filledScans > 0 && scan.Quality == ScanQuality.Good)
        {
            // Our live result was Uncertain, and the partner that covered the gap may die before it stores this scan.
            Output.StoreTags(scan);
        }
    }

    private void CatchUp(CancellationToken cancellation)
    {
        var outcome = new BackfillOutcome(_past.Through, _past.HasFailed, _past.HasEverySource)
        {
            End = new Checkpoint(_detector.LastScanTime is null ? null : _detector.SaveState(), _past.Through),
        };
        var takesOver = (_filledScans > 0 || _mustTakeOver) && (!_past.HasStoreFailed || _past.HasEveryLiveScan);
        var power = new double[_group.Inputs.Substations];
        var last = _past.Through;
        while (NextLiveScansOrEnd() is [_, ..] scans)
        {
            foreach (var (time, tagValues) in scans)
            {
                _group.Inputs.ToPower(tagValues, power);
                Replay(new PastScan(time, power, HasStored: false, HasFilled: false, FillsStored: false));
                last = time;
            }
        }

        if (_filledHoles > 0)
            _group.Engine.Logger.GapFilled(_group.Settings.Name, _filledHoles, _past.Through);
        if (_filledScans > _filledHoles)
            _group.Engine.Logger.LearnedFromStored(_group.Settings.Name, _filledScans - _filledHoles, _past.Through);

        (DateTime Time, double[] Values)[] NextLiveScansOrEnd()
        {
            lock (_group.Lock)
            {
                cancellation.ThrowIfCancellationRequested();
                var next = takesOver ? _gap.LiveAfter(last) : [];
                var isWhole = _unbrokenScans >= _group.Settings.Detector.WindowScans;
                if (next.Length == 0)
                    _end(takesOver ? outcome with { Successor = _detector, IsWhole = isWhole } : outcome);
                return next;
            }
        }
    }
}
