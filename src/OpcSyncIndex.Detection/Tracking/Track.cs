using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Tags that move together, from the finding until they part, whichever rungs see them. It lasts while they cycle, are
/// in a move, or are due to repeat one. Its times are seconds on the group's clock, as its latest member shows them.
/// </summary>
internal sealed class Track(GroupSignals group)
{
    /// <summary>Two levels are the same if they differ by less than this share of the swing.</summary>
    private const double NearShare = 0.2;

    private readonly List<Member> _members = [];
    private readonly List<Member> _present = [];
    private readonly bool[] _isPresent = new bool[group.Tags.Length];

    public GroupSignals Group => group;

    /// <summary>Every tag that is named, in the group's order.</summary>
    public IReadOnlyList<Member> Members => _members;

    /// <summary>Those that follow the others now.</summary>
    public IReadOnlyList<Member> Present => _present;

    /// <summary>Follows the members while they go up and down together.</summary>
    public CycleFollower? Cycle { get; set; }

    /// <summary>Follows them through one common move, and back.</summary>
    public MoveFollower? Move { get; set; }

    /// <summary>The time until which it waits for the members to meet again.</summary>
    public double WaitsUntil { get; private set; } = double.NegativeInfinity;

    /// <summary>The start of its episode; null while it has raised none.</summary>
    public DateTime? EpisodeStart { get; set; }

    /// <summary>The strongest evidence that it rests on, over the threshold.</summary>
    public double Evidence { get; set; } = 1;

    public double OpenedSeconds { get; private set; } = group.Seconds;

    public EpisodeKind Kind { get; set; }

    public double OnsetSeconds { get; set; }

    public double FinishSeconds { get; set; }

    /// <summary>0 when there is none.</summary>
    public double PeriodSeconds { get; set; }

    public double CoincidenceFactor { get; set; }

    public double ReserveMw { get; set; }

    /// <summary>Whether its figures may have changed since the ledger took them.</summary>
    public bool HasNews { get; set; }

    public double SwingMw => _members.Sum(member => member.SwingMw);

    public double PresentSwingMw => _members.Sum(member => member.PresentSwingMw);

    public double AgeSeconds => group.Seconds - OnsetSeconds;

    public double LongestLeadSeconds { get; private set; }

    public bool IsOver => Cycle is null && Move is null && group.Seconds >= WaitsUntil;

    public bool Has(int tag) => _isPresent[tag];

    /// <summary>Names a tag, or takes it back. <see cref="Settle"/> must follow.</summary>
    public Member Admit(int tag, double leadSeconds)
    {
        if (Find(tag) is not { } member)
        {
            member = new Member(tag);
            _members.Add(member);
        }
        member.LeadSeconds = leadSeconds;
        member.IsPresent = true;
        return member;
    }

    /// <summary>Lets members go. Those that have had a part in it stay named.</summary>
    public void Release(IEnumerable<Member> leaving)
    {
        foreach (var member in leaving)
        {
            member.IsPresent = false;
            member.IsCertain |= member.SwingMw > 0;
            member.PresentSwingMw = 0;
        }
        HasNews = true;
        Settle();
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

        var latest = _present.Min(member => member.LeadSeconds);
        foreach (var member in _members)
            member.LeadSeconds = Math.Max(0, member.LeadSeconds - latest);
        OnsetSeconds = Math.Min(group.Seconds, OnsetSeconds - latest);
        LongestLeadSeconds = _members.Max(member => member.LeadSeconds);
    }

    /// <summary>How many of another track's present members are present in this one.</summary>
    public int CountShared(Track other)
    {
        var shared = 0;
        foreach (var member in other._present)
            shared += Has(member.Tag) ? 1 : 0;
        return shared;
    }

    /// <summary>Takes in a draft of the same event. Until it cycles, the newest word on the delays stands.</summary>
    public void Absorb(Track draft)
    {
        var common = draft._present.First(member => Has(member.Tag));
        var offset = Find(common.Tag)!.LeadSeconds - common.LeadSeconds;
        var takesDelays = Cycle is null && (draft.Kind == EpisodeKind.Cycle || draft.LongestLeadSeconds > 0);
        foreach (var member in draft._present.Where(member => takesDelays || !Has(member.Tag)))
            Admit(member.Tag, member.LeadSeconds + offset);
        Settle();
        Evidence = Math.Max(Evidence, draft.Evidence);
    }

    /// <summary>Its move repeats an earlier one, so it is a cycle, and waits for the next round.</summary>
    public void AwaitRepeat(double moveSeconds, double periodSeconds)
    {
        Kind = EpisodeKind.Cycle;
        OnsetSeconds = Math.Min(OnsetSeconds, moveSeconds - periodSeconds);
        PeriodSeconds = periodSeconds;

        // Rounds that are close together are often uneven, too.
        var unevenSeconds = Math.Min(2 * periodSeconds, Recurrence.LongestPauseSeconds + periodSeconds);
        WaitsUntil = group.Seconds + Math.Max(CycleFollower.PatientPeriods * periodSeconds, unevenSeconds);
    }

    public void BecomeLoss()
    {
        Kind = EpisodeKind.Loss;
        Cycle = null;
        WaitsUntil = double.NegativeInfinity;
        PeriodSeconds = 0;
        FinishSeconds = group.Seconds;
        HasNews = true;
    }

    /// <summary>
    /// A member's load, newest first, with its delay taken out. Reading between ticks would blunt the peaks.
    /// </summary>
    public static ReadOnlySpan<float> LevelsOf(Member member, Rung rung) =>
        rung.Signals[member.Tag].Levels.Values.Slice((int)rung.LeadOf(member), rung.LevelTicks);

    /// <summary>Writes the members' summed load, newest first.</summary>
    public Span<float> SumLevels(Rung rung, Span<float> sum)
    {
        sum.Clear();
        foreach (var member in _present)
            TensorPrimitives.Add(sum, LevelsOf(member, rung)[..sum.Length], sum);
        return sum;
    }

    /// <summary>
    /// Whether the summed load is as it was before the onset, as far as the slowest rung remembers that.
    /// </summary>
    public bool IsWhereItBegan()
    {
        var slowest = group.Rungs[^1];
        var sinceOnset = slowest.TicksSince(OnsetSeconds);
        if (sinceOnset >= Math.Min(slowest.LevelTicks, slowest.SeenTicks))
            return false;
        var before = SumLevels(slowest, stackalloc float[sinceOnset + 1])[^1];
        return Math.Abs(SumLevels(group.Main, stackalloc float[1])[0] - before) < NearShare * SwingMw;
    }

    /// <summary>A window of each member's load, with its mean taken off.</summary>
    public List<float[]> Loads(Rung rung, int age, int ticks) => _present.ConvertAll(member =>
    {
        var levels = LevelsOf(member, rung).Slice(age, ticks).ToArray();
        TensorPrimitives.Subtract(levels, TensorPrimitives.Average<float>(levels), levels);
        return levels;
    });

    /// <summary>Takes the present members' MW, all from one moment.</summary>
    /// <param name="swings">One for each present member.</param>
    /// <param name="supersedes">Whether they replace the peak even if smaller, being a better measure of the same ticks.</param>
    public void SetSwings(IReadOnlyList<double> swings, bool supersedes)
    {
        foreach (var member in _members)
            member.PresentSwingMw = 0;
        for (var i = 0; i < swings.Count; i++)
            _present[i].PresentSwingMw = swings[i];
        HasNews = true;
        if (!supersedes && PresentSwingMw <= SwingMw)
            return;
        foreach (var member in _members)
            member.SwingMw = member.PresentSwingMw;
    }

    public Track Transfer(StateCodec state)
    {
        var tags = group.Tags.Length;
        state.List(_members, tags, () => new Member(0), member => member.Transfer(state, tags));
        OpenedSeconds = state.Field(OpenedSeconds);
        WaitsUntil = state.Field(WaitsUntil);
        EpisodeStart = state.Field(EpisodeStart);
        Evidence = state.Field(Evidence);
        Kind = (EpisodeKind)state.Count((int)Kind, (int)EpisodeKind.Loss);
        OnsetSeconds = state.Field(OnsetSeconds);
        FinishSeconds = state.Field(FinishSeconds);
        PeriodSeconds = state.Field(PeriodSeconds);
        CoincidenceFactor = state.Field(CoincidenceFactor);
        ReserveMw = state.Field(ReserveMw);
        if (state.Field(Cycle is not null))
            (Cycle ??= new CycleFollower(this, group.Main)).Transfer(state);
        if (state.Field(Move is not null))
            (Move ??= new MoveFollower(this, group.Main)).Transfer(state);
        if (!state.IsLoading)
            return this;
        if (_members.Count(member => member.IsPresent) < 2)
            throw new InvalidDataException("An episode has fewer than two members.");
        Settle();
        return this;
    }

    private Member? Find(int tag) => _members.Find(member => member.Tag == tag);
}
