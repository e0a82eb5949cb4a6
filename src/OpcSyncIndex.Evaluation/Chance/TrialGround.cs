using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>
/// An armed detector on a slid copy, the scans that come next, and the substations to add a pattern to. Every trial
/// here starts from the same state.
/// </summary>
internal sealed class TrialGround
{
    public const int Members = 3;

    private const double SlowestUpdateSeconds = 10;
    private const double WaitSeconds = 300;
    private const int MostWaits = 12;

    private readonly SlidRecording _recording;
    private readonly SlidRun _run;
    private readonly UpdateRate[] _rates;
    private readonly int[] _members;
    private readonly HashSet<string> _memberNames;
    private readonly byte[] _state;
    private readonly double[][] _scans;
    private readonly HashSet<DateTime> _alreadyOpen;

    /// <param name="seconds">The longest that a trial takes.</param>
    public TrialGround(SlidRecording recording, double seconds, Random random)
    {
        _recording = recording;
        _run = new SlidRun(recording, recording.Setup.Options, random);
        _rates = [.. recording.Names.Select(_ => new UpdateRate(recording.ScansIn(SlowestUpdateSeconds)))];
        _scans = new double[recording.ScansIn(seconds) + 1][];
        _members = ChooseMembers(Advance(2 * _run.WarmUpScans), random);
        _memberNames = [.. _members.Select(member => recording.Names[member])];
        _state = _run.Detector.SaveState();
        _alreadyOpen = [.. _run.Detector.OpenEpisodes.Where(NamesMembers).Select(episode => episode.Start)];
        for (var scan = 0; scan < _scans.Length; scan++)
        {
            _scans[scan] = new double[recording.Names.Count];
            _run.Copy.Next(_scans[scan]);
        }
    }

    /// <summary>The seconds until an episode names two of the members; null if none does in time.</summary>
    public double? Try(Pattern pattern, double swingMw)
    {
        _recording.Cancellation.ThrowIfCancellationRequested();
        var detector = _run.Detector;
        if (!detector.TryRestoreState(_state))
            throw new InvalidOperationException("The detector refused its own state.");
        var meters = Array.ConvertAll(_members, member => new Meter(_rates[member].Scans));
        var powers = new double[_recording.Names.Count];
        for (var scan = 0; scan <= _recording.ScansIn(pattern.CountedSeconds); scan++)
        {
            var seconds = scan * _recording.Spool.ScanSeconds;
            _scans[scan].CopyTo(powers, 0);
            for (var at = 0; at < _members.Length; at++)
                powers[_members[at]] = meters[at].Read(powers[_members[at]], swingMw * pattern.At(seconds));
            var open = detector.Process(_run.TimeOf(_run.Scans + scan), powers).OpenEpisodes;
            if (open.Any(episode => NamesMembers(episode) && !_alreadyOpen.Contains(episode.Start)))
                return seconds;
        }
        return null;
    }

    private bool NamesMembers(Episode episode) =>
        episode.Substations.Count(one => _memberNames.Contains(one.Name)) >= 2;

    private ScanResult Advance(int scans)
    {
        ScanResult scan;
        do
        {
            scan = _run.Next();
            for (var at = 0; at < _rates.Length; at++)
                _rates[at].Add(scan.ActivePower[at]);
        }
        while (--scans > 0);
        return scan;
    }

    /// <summary>
    /// Waits a while for enough substations that are good, and in no episode of the recording or of the copy.
    /// </summary>
    private int[] ChooseMembers(ScanResult scan, Random random)
    {
        int[] order = [.. Enumerable.Range(0, _rates.Length)];
        random.Shuffle(order);
        for (var waits = 0; ; waits++)
        {
            int[] members = [.. order.OrderBy(IsBusy).Take(Members)];
            if (!members.Any(IsBusy) || waits == MostWaits)
                return members;
            scan = Advance(_recording.ScansIn(WaitSeconds));
        }

        bool IsBusy(int substation) => double.IsNaN(scan.ActivePower[substation])
            || _run.Replays(substation, _scans.Length)
            || scan.OpenEpisodes.Any(
                episode => episode.Substations.Any(one => one.Name == _recording.Names[substation]));
    }

    /// <summary>Shows what is added only when the tag updates, as a real meter would.</summary>
    private sealed class Meter(int scansPerUpdate)
    {
        private double _last = double.NaN;
        private double _added;
        private int _wait;

        public double Read(double power, double added)
        {
            if (++_wait >= scansPerUpdate || power != _last)
            {
                _added = added;
                _wait = 0;
            }
            _last = power;
            return power + _added;
        }
    }
}
