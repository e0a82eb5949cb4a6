using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Tags that move together, followed from the finding until they part. Its ticks are those of its latest member.
/// </summary>
internal sealed class Track(GroupSignals group)
{
    /// <summary>Derived: the longest window still fits into a series at this lead.</summary>
    public const int WidestLead = TickSeries.Capacity - TickSeries.LongestWindow - 1;

    /// <summary>Chosen: a track is reviewed each time it has grown by an eighth, within these bounds.</summary>
    private const int ReviewsPerAge = 8;
    private const int ShortestReviewTicks = 2;
    private const int LongestReviewTicks = 32;

    private readonly List<Member> _members = [];
    private readonly List<Member> _present = [];
    private readonly bool[] _isPresent = new bool[group.Tags.Length];

    /// <summary>Every tag that is named, in the group's order.</summary>
    public IReadOnlyList<Member> Members => _members;

    /// <summary>Those that follow the others now.</summary>
    public IReadOnlyList<Member> Present => _present;

    public Release Release { get; } = new(group);

    public TrackDescription Description { get; } = new();

    /// <summary>The first tick of the common movement.</summary>
    public long OnsetTick { get; set; }

    public long NextReviewTick { get; set; }

    /// <summary>The evidence that it rests on now, over the threshold.</summary>
    public double Evidence { get; set; }

    /// <summary>Whether a test of its own timescale found it. Otherwise a faster timescale handed it over.</summary>
    public bool IsProven { get; set; }

    /// <summary>The start of the episode that it belongs to; null while it has raised none.</summary>
    public DateTime? EpisodeStart { get; set; }

    /// <summary>How many ticks it has lasted, the newest included.</summary>
    public long Age => group.Tick - OnsetTick + 1;

    public double LongestLead { get; private set; }

    /// <summary>The member with the median lead.</summary>
    public Member MiddleMember => _present.OrderBy(member => member.Lead).ElementAt(_present.Count / 2);

    /// <summary>The largest move of the members' summed load that a change of voltage explains.</summary>
    public double VoltageMw => _present.Sum(member => group.VoltageMw(member.Tag));

    public void PlanReview() =>
        NextReviewTick = group.Tick + Math.Clamp(Age / ReviewsPerAge, ShortestReviewTicks, LongestReviewTicks);

    public void ReviewSoon() => NextReviewTick = Math.Min(NextReviewTick, group.Tick + ShortestReviewTicks);

    /// <summary>Writes the members' summed load, newest first, and returns the sum of their variances.</summary>
    public double SumLevels(Span<float> sum)
    {
        Span<float> levels = stackalloc float[sum.Length];
        var variances = 0.0;
        sum.Clear();
        foreach (var member in _present)
        {
            group.Tags[member.Tag].ReadLevels(member.WholeLead, levels);
            TensorPrimitives.Add(sum, levels, sum);
            variances += Math.Pow(TensorPrimitives.StdDev<float>(levels), 2);
        }
        return variances;
    }

    public bool Has(int tag) => _isPresent[tag];

    public Member? Find(int tag) => _members.Find(member => member.Tag == tag);

    /// <summary>Names a tag, or takes it back. <see cref="Settle"/> must follow.</summary>
    public Member Admit(int tag, double lead)
    {
        if (Find(tag) is not { } member)
        {
            member = new Member(tag, lead);
            _members.Add(member);
        }
        member.Lead = lead;
        member.IsPresent = true;
        return member;
    }

    /// <summary>Takes in what was changed in the members, and counts the leads from the latest one again.</summary>
    public void Settle()
    {
        _members.RemoveAll(member => !member.IsPresent && !member.IsCertain);
        _members.Sort((first, second) => first.Tag.CompareTo(second.Tag));
        _present.Clear();
        _present.AddRange(_members.Where(member => member.IsPresent));
        Array.Clear(_isPresent);
        foreach (var member in _present)
            _isPresent[member.Tag] = true;

        var latest = _present.Min(member => member.Lead);
        foreach (var member in _members)
            member.Lead = Math.Clamp(member.Lead - latest, 0, WidestLead);
        OnsetTick = Math.Min(group.Tick, OnsetTick - (long)latest);
        LongestLead = _members.Max(member => member.Lead);
    }

    public Track Transfer(StateCodec state)
    {
        var tags = group.Tags.Length;
        state.List(_members, tags, () => new Member(0, 0), member => member.Transfer(state, tags));
        OnsetTick = state.Field(OnsetTick);
        NextReviewTick = state.Field(NextReviewTick);
        Evidence = state.Field(Evidence);
        IsProven = state.Field(IsProven);
        EpisodeStart = state.Field(EpisodeStart);
        Release.Transfer(state);
        Description.Transfer(state);
        if (!state.IsLoading)
            return this;
        if (_members.Count(member => member.IsPresent) < 2)
            throw new InvalidDataException("An episode has fewer than two members.");
        Settle();
        return this;
    }
}
