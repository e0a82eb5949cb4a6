using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>What a reading says about where the time line should be.</summary>
internal enum Evidence : byte
{
    None,

    /// <summary>A changed value whose stamp lies on the time line.</summary>
    InStep,

    /// <summary>A changed value whose stamp lies elsewhere.</summary>
    Astray,
}

/// <summary>A reading as a sample on the time line as it is, and where its own stamp would put it.</summary>
/// <param name="OwnTime">Default unless that is somewhere else.</param>
/// <param name="Advances">Its stamp follows the tag's last one, as those of a running clock do.</param>
internal record struct Verdict(
    Sample Sample, Evidence Evidence = Evidence.None, DateTime OwnTime = default, bool Advances = false)
{
    /// <summary>Neither stamp was usable, so it has the time of sending.</summary>
    public bool IsTimeless { get; init; }

    public readonly bool IsTimedChange => !IsTimeless && Sample.Kind is SampleKind.Stamped or SampleKind.Fallback;

    /// <summary>A later reading of the same delivery, with a good stamp, has made it worthless.</summary>
    public bool IsSuperseded { get; set; }
}

/// <summary>Decides the time of each reading of one delivery.</summary>
/// <param name="Sent">When the delivery was sent, on the server's clock.</param>
/// <param name="Shift">What is added to the server's clock to give the time line.</param>
/// <param name="Earliest">The oldest time that a new value can have, given when we last heard from the source.</param>
/// <param name="StampsLead">The time line follows the stamps, and not the server's clock.</param>
internal readonly record struct StampJudge(
    SampleTime Preferred, DateTime Sent, TimeSpan Shift, DateTime Earliest, bool StampsLead)
{
    private static readonly TimeSpan ZoneStep = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan WidestZone = TimeSpan.FromHours(14);

    /// <summary>How long a value in local time may take to reach its server.</summary>
    private static readonly TimeSpan ZoneSlack = TimeSpan.FromSeconds(10);

    /// <summary>How far back an initial value counts on its own stamp's word.</summary>
    private static readonly TimeSpan UnvouchedAge = TimeSpan.FromSeconds(1);

    /// <summary>How far one stamp of a replay may lie beyond the last: two of the longest scans.</summary>
    public static readonly TimeSpan LongestStride = TimeSpan.FromMinutes(2);

    /// <summary>If stamps have been seen to step with the server's clock: its time at the last delivery.</summary>
    public DateTime? LeftWithServerBy { get; init; }

    private DateTime Present => Sent + Shift;

    /// <summary>The server's clock has stepped, and the time line has not followed.</summary>
    private bool ServerHasLeft => !StampsLead && Shift != TimeSpan.Zero;

    public Verdict Judge(in Reading reading)
    {
        var memory = reading.Tag.Stamps;
        if (reading.IsPending)
            return new(new Sample(reading.Tag, Present, Unknown.Value, SampleKind.Initial, default));

        var stamp = StampOf(reading);
        var verdict = reading.IsInitial ? JudgeInitial(reading, stamp, memory) : JudgeChange(reading, stamp, memory);
        memory.LastStamp = stamp;
        memory.LastServerStamp = reading.ServerTime;
        memory.LastValue = reading.Value;
        memory.LastTime = Times.Max(memory.LastTime, verdict.Sample.Time);
        return verdict;
    }

    /// <summary>The whole quarter-hours by which a stamp differs from a time; zero if it is anything else.</summary>
    private static TimeSpan ZoneOf(DateTime stamp, DateTime time)
    {
        var zone = ZoneStep * Math.Round((stamp - time) / ZoneStep);
        var rest = stamp - time - zone;
        return zone.Duration() <= WidestZone && rest >= -ZoneSlack && rest <= Times.MostAhead ? zone : TimeSpan.Zero;
    }

    private DateTime StampOf(in Reading reading)
    {
        var stamp = Preferred switch
        {
            SampleTime.Source => reading.SourceTime,
            SampleTime.Server => reading.ServerTime,
            _ => Sent,
        };
        return Times.IsPlausible(stamp) ? DateTime.SpecifyKind(stamp, DateTimeKind.Utc) : default;
    }

    /// <summary>An initial value is the value now. It counts from its stamp only if that is recent and sound.</summary>
    private Verdict JudgeInitial(in Reading reading, DateTime stamp, StampMemory memory)
    {
        var sample = new Sample(reading.Tag, Present, reading.Value, SampleKind.Initial, stamp);
        if (stamp == default)
            return new(sample);

        var time = stamp - memory.Zone;
        if (time - Present > Times.MostAhead && !StampsLead)
            memory.DoubtedAt = Present;
        var isRecent = time - Present <= Times.MostAhead && Present - time <= Times.MostBehind;
        var isFrozen = stamp == memory.LastStamp && !reading.Value.Equals(memory.LastValue);
        var isSound = !isFrozen && !ServerHasLeft && Present - memory.DoubtedAt > Times.MostBehind;
        if (!isRecent || !isSound || time < memory.Trusted.Time)
            return new(sample);
        memory.Trusted = (stamp, time, reading.Value);

        // One stamp alone may be a frozen one, unless the server's own stamp bears it out.
        var isVouched = reading.ServerTime != stamp && (reading.ServerTime - time).Duration() <= UnvouchedAge;
        return new(sample with { Time = isVouched ? time : Times.Max(time, Present - UnvouchedAge) });
    }

    private Verdict JudgeChange(in Reading reading, DateTime stamp, StampMemory memory)
    {
        var isChanged = !reading.Value.Equals(memory.LastValue);
        var repeatsStamp = stamp == memory.LastStamp && Preferred != SampleTime.Receipt;
        var repeatsTrusted = stamp == memory.Trusted.Stamp && reading.Value.Equals(memory.Trusted.Value);
        var repeatsLast = repeatsStamp && !isChanged && Present - memory.DoubtedAt > Times.MostBehind;
        if (stamp != default && (repeatsLast || (repeatsTrusted && !isChanged)))
            return new(new Sample(reading.Tag, Present, reading.Value, SampleKind.Resent, stamp));

        var serverTime = ServerTimeOf(reading, memory);
        var fallback = Times.Max(serverTime ?? Present, memory.LastTime);
        var sample = new Sample(reading.Tag, fallback, reading.Value, SampleKind.Fallback, stamp)
        {
            FollowsLoss = reading.FollowsLoss,
        };
        var unplaced = new Verdict(sample) { IsTimeless = serverTime is null };
        var isEvidence = isChanged && double.IsFinite(reading.Value);
        if (stamp == default || repeatsStamp)
        {
            // With no stamp to go by, a change can only show that the server's clock is alive.
            return ServerHasLeft && isEvidence
                ? unplaced with { Evidence = Evidence.Astray, OwnTime = fallback - Shift, Advances = true }
                : unplaced;
        }

        var astray = unplaced with
        {
            Evidence = isEvidence ? Evidence.Astray : Evidence.None,
            OwnTime = stamp,
            Advances = stamp > memory.LastStamp && stamp - memory.LastStamp <= LongestStride,
        };
        if (ServerHasLeft && OnServersNewClock(stamp, serverTime, memory) is { } moved)
            return astray with { OwnTime = moved };
        if (ZoneFor(stamp, serverTime, memory) is not { } zone)
            return astray;

        var time = stamp - zone;
        if (zone != TimeSpan.Zero && serverTime is null && Preferred != SampleTime.Server)
        {
            // Probably local time. But no second stamp says so, and a replay that is an hour old looks the same.
            NoteZone(zone, memory);
            return astray with { Sample = sample with { Time = time }, IsTimeless = false };
        }

        // After a loss we cannot know whether a stamp is frozen, but the value did stand when the server had it.
        if (reading.FollowsLoss && serverTime - time > Times.MostAhead)
            return new(sample with { Kind = SampleKind.Initial });

        var changesQuality = double.IsFinite(reading.Value) != double.IsFinite(memory.LastValue);
        if (changesQuality && time < memory.LastTime)
            return unplaced;
        if (IsSetBack(time, fallback, isEvidence, memory))
            return StampsLead ? astray : unplaced;

        NoteZone(zone, memory);
        if (time >= memory.Trusted.Time)
            memory.Trusted = (stamp, time, reading.Value);
        var placed = sample with { Time = time, Kind = SampleKind.Stamped };
        return new(placed, isEvidence ? Evidence.InStep : Evidence.None);
    }

    /// <summary>The server's own stamp, on the time line; null if it is unusable, or only a copy.</summary>
    private DateTime? ServerTimeOf(in Reading reading, StampMemory memory)
    {
        var stamp = reading.ServerTime;
        var isOwn = Preferred == SampleTime.Source && stamp != reading.SourceTime && stamp != memory.LastServerStamp;
        if (!isOwn || !Times.IsPlausible(stamp))
            return null;
        var time = DateTime.SpecifyKind(stamp, DateTimeKind.Utc) + Shift;
        return time >= Earliest && time - Present <= Times.MostAhead ? time : null;
    }

    /// <summary>A stamp's time, less any zone, if it has stepped with the server's clock; otherwise null.</summary>
    private DateTime? OnServersNewClock(DateTime stamp, DateTime? serverTime, StampMemory memory)
    {
        if (WentWithServer(stamp - memory.Zone))
            return stamp - memory.Zone;
        if (IsOnLine(stamp - memory.Zone, memory))
            return null;
        var time = stamp - ZoneOf(stamp, serverTime - Shift ?? Sent);
        return WentWithServer(time) ? time : null;
    }

    /// <summary>Whether a stamp fits the server's new clock better than the time line that it has left.</summary>
    private bool WentWithServer(DateTime time)
    {
        // A value that was held up may have a stamp that the old time line has reached meanwhile.
        if (time >= LeftWithServerBy - Times.MostAhead && time <= Sent + Times.MostAhead)
            return true;
        var oldest = Earliest - Shift;
        var isOnNewClock = time >= oldest && time <= Sent + Times.MostAhead;
        return isOnNewClock && (time - Sent).Duration() < (time - Present).Duration();
    }

    /// <summary>What to take off a stamp to bring it onto the time line; null if no zone does.</summary>
    private TimeSpan? ZoneFor(DateTime stamp, DateTime? serverTime, StampMemory memory)
    {
        // After a long outage, a stamp in a zone just west of ours would also pass for an old one.
        if (serverTime is { } vouched && ZoneOf(stamp, vouched) is var shown && shown != TimeSpan.Zero)
            return shown;
        if (ServerHasLeft && serverTime - Shift is { } own && ZoneOf(stamp, own) is var moved && moved != TimeSpan.Zero
            && IsOnLine(stamp - moved, memory) && !IsOnLine(stamp, memory))
        {
            return moved;
        }

        if (memory.Zone != TimeSpan.Zero && IsOnLine(stamp - memory.Zone, memory))
            return memory.Zone;
        if (IsOnLine(stamp, memory))
            return TimeSpan.Zero;
        return ZoneOf(stamp, Present) is var zone && zone != TimeSpan.Zero ? zone : null;
    }

    private bool IsOnLine(DateTime time, StampMemory memory)
    {
        var latest = StampsLead
            ? Times.Max(Present, memory.Trusted.Time) + LongestStride
            : Present + Times.MostAhead;
        return time >= Earliest && time <= latest;
    }

    private void NoteZone(TimeSpan zone, StampMemory memory)
    {
        if (zone != memory.Zone && memory.HasChanged)
            memory.DoubtedAt = Present;
        else if (zone != memory.Zone)
            memory.DoubtedAt = Times.LongAgo;
        memory.Zone = zone;
        memory.HasChanged = true;
    }

    /// <summary>
    /// A value that is a little older than the last is a straggler. Any older, and its clock went back.
    /// </summary>
    private static bool IsSetBack(DateTime time, DateTime fallback, bool isChanged, StampMemory memory)
    {
        if (memory.Trusted.Time - time > Times.MostAhead)
            memory.IsSetBack |= isChanged;
        else if (fallback - time <= Times.MostAhead)
            memory.IsSetBack = false;
        return memory.IsSetBack;
    }
}
