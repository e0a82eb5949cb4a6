using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Simulated;

internal sealed class BrokenRuleException(string message) : Exception(message);

/// <summary>Checks the rules of docs/time.md after every step of a world, against the sources' true values.</summary>
internal sealed class Referee
{
    /// <summary>No load moves as far, under either scale. A change of scale moves every one further.</summary>
    public const double LimitMw = 100;

    public const double OtherScale = 4;

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongBlindness = TimeSpan.FromMinutes(1);

    /// <summary>
    /// How long after a fault has ended an alarm may still name it. A bad tag is remembered for 30 s.
    /// </summary>
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(45);

    private static readonly IReadOnlyList<string> AllTags = ScanTags.Of(["A", "B", "C", "D"]);

    private readonly World _world;
    private readonly Dictionary<Instance, Watched> _watched;
    private readonly Dictionary<long, TagValue[]> _stored = [];

    /// <summary>How far ahead of the true time the clocks that the time line may follow have been.</summary>
    private readonly HashSet<TimeSpan> _clocks = [TimeSpan.Zero];
    private readonly List<(DateTime At, TimeSpan Step)> _sourceSteps = [];

    /// <summary>
    /// Tags whose history has only every fourth second in place, for a time when we could not see that.
    /// </summary>
    private readonly HashSet<FakeTag> _misfiled = [];

    private readonly HashSet<string> _rescaled = [];
    private List<StoredEpisode> _episodes = [];
    private int _clockSteps;
    private bool _hasLostWrites;
    private bool _wasRemoved;
    private bool? _isEnabled = true;
    private DateTime? _firstScan;
    private DateTime _settledSince;

    public Referee(World world)
    {
        _world = world;
        _watched = world.Instances.ToDictionary(instance => instance, _ => new Watched());
        world.Stepped += CheckStep;
    }

    private bool HasSourceStepped => _sourceSteps.Count > 0;

    private bool HasNorth => _world.North.Name == "North";

    /// <summary>
    /// With no stamp of the server's own, most tags in local time cannot be told from a replay, which is followed.
    /// </summary>
    private bool MayFollowStamps => _world.Ems.Traits.CopiesStamps
        && _world.Sources.Values.Any(source => source.Tags.Values.Count(tag => tag.HasHadStampFault) > 1);

    public void NoteRescaling(string substation) => _rescaled.Add(substation);

    public void NoteOwnClockStep() => _clockSteps++;

    /// <summary>A source that is shifted to another's clock may be off by the sum of any of the steps.</summary>
    public void NoteSourceClockStep(FakeSource source, TimeSpan step)
    {
        _clockSteps++;
        _sourceSteps.Add((_world.Now, step));
        _clocks.UnionWith(_world.Sources.Count > 1 ? [.. _clocks.Select(clock => clock + step)] : [source.Clock]);
    }

    public void NoteHalt(Instance instance)
    {
        _hasLostWrites |= instance.Disk.IsFailing;
        if (instance.Disk.IsFailing && _wasRemoved)
            _isEnabled = null;
    }

    public void NoteRemoval()
    {
        _wasRemoved = true;
        var isSeen =
            _world.Instances.All(instance => instance is { IsRunning: true, IsPaused: false, Disk.IsFailing: false });
        ExpectEnabled(isSeen ? true : null);
    }

    /// <param name="isEnabled">Null if either would be right.</param>
    public void ExpectEnabled(bool? isEnabled)
    {
        // Which of two instances acted later is known only by their clocks.
        _isEnabled = _clockSteps > 0 && _world.Instances.Count > 1 ? null : isEnabled;
        _settledSince = _world.Now;
    }

    /// <summary>Long after the last mishap, all must be well again.</summary>
    public void CheckEnd()
    {
        foreach (var instance in _world.Instances)
        {
            var latest = instance.North.Latest!;
            var clocks = _world.Sources.Count > 1 ? _clocks : [_world.Ems.Clock];
            var isCurrent = clocks.Any(clock => (_world.Now + clock - latest.Time).Duration() <= 5 * Second);
            Require(3, isCurrent, $"the last scan is at {Show(latest.Time)}");
            Require(
                4, latest.IsWhole && !instance.Telemetry.Active, $"it has not recovered: {instance.Telemetry.Message}");
            Require(0, instance.Log.Count(" Error ") == 0, instance.Log.ToString());
        }

        Require(8, _world.Violations() is [], "a violation is stored");
        foreach (var tag in _rescaled.SelectMany(name => (string[])[ScanTags.Swing(name), ScanTags.Ramp(name)]))
            Require(8, _world.HighestStored(tag) <= LimitMw, $"the history of {tag} has the step of an edit");

        // Where a clock has stepped back, or writes were lost, the later word on an episode may not be the last.
        var open = _world.Episodes().Concat(_world.Episodes("South"))
            .FirstOrDefault(one => one.Episode.End is null && one.Through < _world.Now - (10 * Second));
        if (open is not null && !HasSourceStepped && !MayFollowStamps && !_hasLostWrites)
            Require(9, false, $"the episode from {Show(open.Episode.Start)} to {Show(open.Through)} never ends");

        if (_world.Ems.Traits.KeepsHistory && !HasSourceStepped && !_wasRemoved && !MayFollowStamps)
            CheckFilled();
    }

    private static string Show(DateTime time) => $"{(time - World.Start).TotalSeconds} s";

    private bool IsInNorth(FakeTag tag) => HasNorth && _world.North.Substations.Any(one => one.Node == tag.Name);

    private void CheckStep()
    {
        foreach (var (instance, watched) in _watched)
        {
            if (!instance.IsRunning || instance.IsPaused || instance.Disk.IsFailing || !HasNorth)
                _settledSince = _world.Now;
            NoteFaults(instance, watched);
            while (instance.North.Live.TryDequeue(out var scan))
                CheckLive(scan, watched);
            while (instance.North.Events.TryDequeue(out var told))
            {
                if (told is ("TelemetryAlarm", { Active: true } state) && state.Message != watched.Message)
                    CheckBlame(state, watched);
            }

            watched.Message = instance.Telemetry.Message;
            CheckSight(instance, watched);
        }

        CheckStored();
        CheckEpisodes();
        if (_isEnabled is { } expected && _world.Now - _settledSince > 3 * Second)
        {
            var isRight = _world.Instances.All(one => one.North.Alarms["SwingAlarm"].State.Enabled == expected);
            Require(expected ? 7 : 6, isRight, $"the swing alarm's Enabled is not {expected}");
        }
    }

    private void NoteFaults(Instance instance, Watched watched)
    {
        if (instance.IsRunning && !instance.IsPaused)
            watched.Awake += World.Step;
        if (instance.Disk.IsFailing)
            watched.LastTrue["history"] = watched.Awake;
        foreach (var source in _world.Sources.Values)
        {
            var link = instance.LinkTo(source.Name);
            if (link.IsCut || link.IsStalled)
                watched.LastTrue[source.Name] = watched.Awake;
            foreach (var tag in source.Tags.Values)
            {
                var isWatched = instance is { IsRunning: true, IsPaused: false } && !link.IsCut && !link.IsStalled;
                if (tag.Stamps == StampFault.Mixed && !(isWatched && IsInNorth(tag)))
                    _misfiled.Add(tag);

                // A tag is bad to us until we have heard otherwise.
                var isUnheard = (link.IsCut || link.IsStalled) && watched.IsRecent(tag.Name);
                if (tag.IsBad || isUnheard)
                    watched.LastTrue[tag.Name] = watched.Awake;
            }
        }
    }

    private void CheckLive(SeenScan scan, Watched watched)
    {
        CheckTruth(scan.Time, scan.Inputs, "live");
        if (scan.Time <= watched.LastScan)
        {
            // Only a clock that was set back, or that was wrong at a start, can take the scans back, and then far.
            watched.StepsBack++;
            var mayGoBack = watched.StepsBack <= 2 * _clockSteps || MayFollowStamps;
            Require(3, mayGoBack, $"the scan at {Show(scan.Time)} follows that at {Show(watched.LastScan)}");
        }

        var isOnTime = _clockSteps > 0 || MayFollowStamps || scan.Time <= _world.Now;
        Require(3, isOnTime && scan.Time.Year == World.Start.Year, $"a scan is at {Show(scan.Time)}");
        watched.LastScan = scan.Time;
        if (scan["AggregatePower"].HasValue)
            _firstScan ??= scan.Time;
        if (scan["AggregatePower"].HasValue)
            watched.LastSighted = watched.Awake;
    }

    private void CheckTruth(DateTime time, IEnumerable<(string Substation, TagValue Value)> inputs, string where)
    {
        foreach (var (name, value) in inputs)
        {
            bool HadAt(double scale) => Had(_world[name], value.Number / scale, time, where == "stored");
            if (value.HasValue && !HadAt(1) && !(_rescaled.Contains(name) && HadAt(OtherScale)))
                Require(1, false, $"{where}, {name} at {Show(time)} is {Origin(name, value.Number)}");
        }
    }

    /// <summary>Where stamps are sound, the value must be exact. Otherwise its time may be off by a delivery.</summary>
    private bool Had(FakeTag tag, double value, DateTime time, bool isStored)
    {
        var slack = tag.HasHadStampFault || HasSourceStepped || MayFollowStamps ? Second : TimeSpan.Zero;
        if (isStored && _misfiled.Contains(tag))
            slack = 4 * Second;
        TimeSpan[] zones = MayFollowStamps ? [TimeSpan.Zero, FakeTag.East, FakeTag.West] : [TimeSpan.Zero];
        foreach (var clock in _clocks)
        {
            foreach (var zone in zones)
            {
                var trueTime = time - clock - zone;
                if (trueTime - slack <= _world.Now && tag.Had(value, trueTime - slack, trueTime + slack))
                    return true;

                // A time that the source's clock skipped has no true value but the one that stood at the step.
                foreach (var (at, step) in _sourceSteps)
                {
                    if (trueTime > at && trueTime <= at + step + Second && tag.Had(value, at - slack, at))
                        return true;
                }
            }
        }

        return false;
    }

    private string Origin(string tag, double value) =>
        $"its value of {Show(_world[tag].Changes.Find(change => change.Value == value).At)}";

    private void CheckStored()
    {
        foreach (var ticks in _world.Store.Touched)
        {
            var time = new DateTime(ticks, DateTimeKind.Utc);
            TagValue[] values = [.. _world.Store.Reader.Scans("North", AllTags, time, time).Single().Values];
            CheckTruth(time, new SeenScan(time, AllTags, values, default).Inputs, "stored");
            foreach (var (index, before) in (_stored.GetValueOrDefault(ticks) ?? []).Index())
            {
                if (before.Quality == TagQuality.Good && before != values[index])
                    Require(2, false, $"{AllTags[index]} at {Show(time)} has changed");
            }

            _stored[ticks] = values;
        }

        _world.Store.Touched.Clear();
    }

    /// <summary>The paper's method names the members anew at each peak of the index, and only then.</summary>
    private void CheckEpisodes()
    {
        var episodes = _world.Episodes();
        foreach (var (before, through) in _episodes.Select(stored => (stored.Episode, stored.Through)))
        {
            var isKept = episodes.Exists(now => now.Episode.Start <= before.Start
                && now.Through >= through
                && now.Episode.SwingMw >= before.SwingMw
                && (now.Episode.PeakIndex > before.PeakIndex || NamesOf(before).IsSubsetOf(NamesOf(now.Episode))));
            Require(9, isKept, $"the episode of {Show(before.Start)} has lost its peak or a member");
        }

        _episodes = episodes;

        static HashSet<string> NamesOf(Detection.Episode episode) => [.. episode.Substations.Select(one => one.Name)];
    }

    private void CheckSight(Instance instance, Watched watched)
    {
        if (!instance.IsRunning || !HasNorth)
            watched.LastSighted = watched.Awake;
        var isTold = watched.Awake - watched.LastSighted < LongBlindness || instance.Telemetry.Active;
        Require(4, isTold, "it has been blind for a minute with no alarm");
    }

    private void CheckBlame(AlarmState alarm, Watched watched)
    {
        foreach (var cause in alarm.Details["Faults"].Text!.Split(';'))
        {
            var isTrue = cause.Split(' ') switch
            {
                ["source", var source, "is", "lost"] => watched.IsRecent(source),
                [var tag, "is", "bad", ..] => watched.IsRecent(tag),
                ["history", ..] => watched.IsRecent("history"),
                _ when cause.Contains("clock", StringComparison.Ordinal) => _clockSteps > 0 || MayFollowStamps,
                _ => !cause.StartsWith("OpcSyncIndex", StringComparison.Ordinal),
            };

            // A restored alarm may name what was true before the restart.
            Require(4, isTrue || !watched.Named.Add(cause), $"the alarm says: {cause}");
            watched.Named.Add(cause);
        }
    }

    /// <summary>Every value that the source's history can give must be stored.</summary>
    private void CheckFilled()
    {
        foreach (var name in (string[])["A", "B", "C"])
        {
            // A load that stands still needs another tag to show that the history was being kept.
            var tag = _world[name];
            var others = _world.SourceOf(name).Tags.Values;
            var needsWitness = tag.Period == TimeSpan.Zero;
            var hasWitness = others.Count > 1 && others.All(other => !other.HasHadStampFault && IsEverGood(other));
            if (tag.HasHadStampFault || (needsWitness && !hasWitness) || _hasLostWrites)
                continue;

            var column = AllTags.ToList().IndexOf(ScanTags.ActivePower(name));
            for (var time = _firstScan!.Value; time < _world.Now - (5 * Second); time += Second)
            {
                if (_stored.GetValueOrDefault(time.Ticks)?[column].HasValue != true && !double.IsNaN(tag.ValueAt(time)))
                    Require(5, false, $"{name} at {Show(time)} was not filled");
            }
        }

        static bool IsEverGood(FakeTag tag) => tag.Changes.TrueForAll(change => !double.IsNaN(change.Value));
    }

    private void Require(int rule, bool holds, string what)
    {
        if (!holds)
            throw new BrokenRuleException($"Rule {rule}, at {Show(_world.Now)}: {what}");
    }

    /// <summary>What the referee remembers of one instance. Its times count only while the instance runs.</summary>
    private sealed class Watched
    {
        public TimeSpan Awake { get; set; }

        public TimeSpan LastSighted { get; set; }

        public DateTime LastScan { get; set; }

        public int StepsBack { get; set; }

        public string Message { get; set; } = "";

        /// <summary>When each source, tag or the history was last truly at fault.</summary>
        public Dictionary<string, TimeSpan> LastTrue { get; } = [];

        public HashSet<string> Named { get; } = [];

        public bool IsRecent(string culprit) =>
            LastTrue.TryGetValue(culprit, out var last) && Awake - last <= Aftermath;
    }
}
