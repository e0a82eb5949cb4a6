using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History;

/// <summary>The numbers are stored.</summary>
public enum TagQuality : byte
{
    /// <summary>Nothing was stored for the tag at that time.</summary>
    Absent = 0,

    Good = 1,
    Uncertain = 2,

    /// <summary>The detector has not learned enough for a value.</summary>
    Waiting = 3,

    /// <summary>The input is bad.</summary>
    Bad = 4,

    /// <summary>The service was not running, or could not store.</summary>
    Down = 5,

    /// <summary>The input's source cannot be reached.</summary>
    Lost = 6,
}

/// <summary>A number, or a text if <paramref name="Text"/> is set. Only Good and Uncertain ones have a value.</summary>
public readonly record struct TagValue(TagQuality Quality, double Number = 0, string? Text = null)
{
    public bool HasValue => Quality is TagQuality.Good or TagQuality.Uncertain;
}

/// <summary>An alarm event, whose content the store does not look into.</summary>
public sealed record StoredEvent(string Group, DateTime Time, byte[] Id, byte[] Data);

/// <param name="Through">The last scan known to belong to it.</param>
/// <param name="Backfilled">It was found afterwards in the source's history, and raised no alarm.</param>
public sealed record StoredEpisode(string Group, Episode Episode, DateTime Through, bool Backfilled)
{
    /// <summary>Two instances raise one episode within this long of each other.</summary>
    private static readonly TimeSpan Together = TimeSpan.FromMinutes(1);

    /// <summary>The share of their substations that two accounts of one episode have in common, at least.</summary>
    private const double CommonShare = 0.8;

    /// <summary>Stands for the inputs that the detector watched; null if that is not known, or it is of several.</summary>
    public string? Inputs { get; init; }

    /// <summary>Whether two accounts are of one episode. A group may also have several at once.</summary>
    internal bool IsSameAs(StoredEpisode other)
    {
        var ours = Episode;
        var theirs = other.Episode;
        if (Group != other.Group || Through < theirs.Start || other.Through < ours.Start)
            return false;

        // What has no kind comes from a detector that follows one episode at a time.
        if (ours.Start == theirs.Start || ours.Kind is null || theirs.Kind is null)
            return true;
        var common = ours.Substations.IntersectBy(theirs.Substations.Select(one => one.Name), one => one.Name).Count();
        var all = ours.Substations.Count + theirs.Substations.Count - common;
        if (common == all || (common >= 2 && (ours.Start - theirs.Start).Duration() <= Together))
            return true;
        return ours.Kind == theirs.Kind && common > CommonShare * all;
    }

    /// <summary>
    /// Two accounts of one episode, as two instances, a backfill or an edited group give them: the earlier start and
    /// the later word, but no peak or member is lost.
    /// </summary>
    internal StoredEpisode Merge(StoredEpisode newer)
    {
        var (earlier, later) = YieldsTo(newer) ? (this, newer) : (newer, this);
        var start = Episode.Start < newer.Episode.Start ? Episode.Start : newer.Episode.Start;

        // The confirmed alarm may correct its first figures, and strike off a member that it named by mistake.
        // The paper's method, whose episodes have no kind, never does.
        var isSameWatch = Episode.Start == newer.Episode.Start && Inputs is not null && Inputs == newer.Inputs;
        var isCorrection = isSameWatch && later.Episode.Kind is not null;
        return later with
        {
            Episode = isCorrection ? later.Episode : Completed(later.Episode, earlier.Episode) with { Start = start },
            Backfilled = Backfilled && newer.Backfilled,
            Inputs = isCorrection ? Inputs : null,
        };
    }

    private static Episode Completed(Episode later, Episode earlier)
    {
        var (fuller, other) = earlier.SwingMw > later.SwingMw ? (earlier, later) : (later, earlier);

        // The paper's method names those that lead at the peak of the index, so a new peak may drop one.
        var isNewPeak = later.Kind is null && ReferenceEquals(fuller, later) && later.PeakIndex > earlier.PeakIndex;
        return later with
        {
            PeakIndex = Math.Max(later.PeakIndex, earlier.PeakIndex),
            SwingMw = fuller.SwingMw,
            CoincidenceFactor = Math.Max(later.CoincidenceFactor, earlier.CoincidenceFactor),
            ReserveImpactMw = Math.Max(later.ReserveImpactMw, earlier.ReserveImpactMw),
            Onset = fuller.Onset ?? other.Onset,
            Substations = isNewPeak ? later.Substations : Joined(fuller.Substations, other.Substations),
        };
    }

    private static IReadOnlyList<SubstationShare> Joined(
        IReadOnlyList<SubstationShare> members, IReadOnlyList<SubstationShare> others)
    {
        var all = members.UnionBy(others, member => member.Name).ToList();
        if (all.Count == members.Count)
            return members;
        var total = Math.Max(1, all.Sum(member => member.Share));
        return all.ConvertAll(member => member with { Share = member.Share / total });
    }

    private bool YieldsTo(StoredEpisode newer)
    {
        if (newer.Through != Through)
            return newer.Through > Through;

        // An account that has an end does not yield to one that lacks it.
        return Episode.End is null || newer.Episode.End is not null;
    }
}

public sealed record StoredViolation(string Group, Violation Violation)
{
    /// <summary>Two accounts of one violation, as one.</summary>
    internal StoredViolation Join(StoredViolation other) => this with
    {
        Violation = Violation with
        {
            Start = Violation.Start < other.Violation.Start ? Violation.Start : other.Violation.Start,
            End = Violation.End > other.Violation.End ? Violation.End : other.Violation.End,
            PeakMw = Math.Max(Violation.PeakMw, other.Violation.PeakMw),
            PeakAt = (HasPeakBefore(other.Violation) ? Violation : other.Violation).PeakAt,
        },
    };

    /// <summary>Of two equal peaks, the earlier one counts.</summary>
    private bool HasPeakBefore(Violation other) =>
        Violation.PeakMw > other.PeakMw || (Violation.PeakMw == other.PeakMw && !(other.PeakAt < Violation.PeakAt));
}

/// <summary>The numbers are stored.</summary>
public enum StateKind
{
    Alarm = 1,
    Learned = 2,

    /// <summary>An instance's sign of life.</summary>
    Presence = 3,

    /// <summary>A record that the store refused.</summary>
    SetAside = 4,
}

/// <summary>
/// Something that outlasts a restart. A new one with the same kind and key replaces it; one with no data
/// erases it.
/// </summary>
public sealed record StoredState(StateKind Kind, string Key, byte[] Data);
