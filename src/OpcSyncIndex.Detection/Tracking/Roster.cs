using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Judges who belongs to a track, over one window. The track's pattern is the sum of its members' residuals: each member is
/// compared with the pattern of the others, and every other tag with the whole of it.
/// </summary>
internal sealed class Roster
{
    /// <summary>
    /// Fitted: what a tag must show to join, beyond the logarithms of the number of tags and of the track's age.
    /// </summary>
    private const double JoinNats = 4.5;

    /// <summary>Fitted: a member that has shown this much more is beyond doubt.</summary>
    private const double CertainNats = 8;

    /// <summary>Fitted: a tag joins with this share of the members' correlation, and leaves below the second.</summary>
    private const double JoinShare = 0.55;
    private const double LeaveShare = 0.4;

    /// <summary>Fitted: what shows, in a lull, that members still match at other delays.</summary>
    private const double RelockNats = 7;

    /// <summary>Fitted: members that match this closely in a lull get this many ticks to prove it.</summary>
    private const double CloseCorrelation = 0.7;
    private const int ProofTicks = 48;

    /// <summary>Fitted: a member may fall this far short of the bar, and stay.</summary>
    private const double StayNats = 1.5;

    /// <summary>Fitted: what counts against a tag that stays quiet while most members have grown loud.</summary>
    private const double QuietNats = 3;
    private const double LoudShare = 0.66;

    /// <summary>Fitted: the evidence that moves a member to another delay.</summary>
    private const double MoveNats = 3;

    /// <summary>Fitted: a tag that a test has found anyway needs only this to count as following the track.</summary>
    private const double FollowNats = 1.5;

    /// <summary>
    /// Derived: loudness at most doubles the evidence, so a link below this share of the bar needs no exact figure.
    /// </summary>
    private const double RoughShare = 1 / 3.0;

    /// <summary>Chosen: members are judged over at least and at most so many ticks.</summary>
    private const int ShortestWindow = Agreement.WindowTicks;
    private const int LongestWindow = 400;

    /// <summary>Fitted: the evidence from which a member's delay counts as measured.</summary>
    private const double SightingNats = 10;

    private readonly GroupSignals _group;
    private readonly Track _track;
    private readonly float[] _sum;
    private readonly Dictionary<Member, Link> _links = [];
    private readonly int _endAge;
    private readonly Member _anchor;
    private readonly bool _membersAreLoud;
    private bool _hasCloseMatch;

    /// <summary>Compares each member with the others.</summary>
    /// <param name="group">The signals.</param>
    /// <param name="track">The members.</param>
    /// <param name="ticks">How many ticks are compared.</param>
    /// <param name="endAge">The age of the newest of them.</param>
    public Roster(GroupSignals group, Track track, long ticks, long endAge = 0)
    {
        _endAge = (int)Math.Min(endAge, TickSeries.LongestWindow - LongestWindow);
        _group = group;
        _track = track;
        _sum = new float[WindowOf(ticks)];
        _anchor = track.MiddleMember;
        foreach (var member in track.Present)
            AddTo(_sum, member.Tag, member.Lead, sign: 1);

        // Each member moves to its best delay before the next is judged, or a pair would swap places.
        foreach (var member in track.Present.OrderBy(member => member == _anchor))
            _links[member] = Refit(member);
        TypicalCorrelation = Median(link => link.Correlation);
        TypicalNats = Median(link => link.Nats);
        _membersAreLoud = track.Present.Count(member => LoudnessOf(member.Tag) > 0) >= LoudShare * track.Present.Count;
    }

    public double TypicalCorrelation { get; }

    public double TypicalNats { get; }

    /// <summary>
    /// Whether a lasting track has a close match at some delay, in a window that is still too short to prove it.
    /// </summary>
    public bool IsPromising => _hasCloseMatch && _sum.Length < ProofTicks && _track.Age > 2 * ProofTicks;

    /// <summary>Once a track is older than the window, each new window is another chance for a bystander.</summary>
    private double BarNats => Math.Log(_group.Tags.Length) + JoinNats + Math.Log(Math.Max(1, (double)_track.Age / _sum.Length));

    public static int WindowOf(long ticks) => (int)Math.Clamp(ticks, ShortestWindow, LongestWindow);

    /// <summary>
    /// Moves the members to their best delays, lets go of those that do not follow, and admits the tags that do.
    /// </summary>
    public void Review()
    {
        var peers = CyclePeers.Of(_group, _track, _sum.Length);
        var joiners = Joiners(peers);
        var canJudge = TypicalNats >= BarNats || peers is not null;
        foreach (var (member, link) in _links)
        {
            var standing = Standing(member.Tag, Charged(member, link));
            member.IsCertain |= standing >= BarNats + CertainNats;
            var staysAsCertain = member.IsCertain && (link.Nats >= BarNats || link.Correlation >= LeaveShare * TypicalCorrelation);
            var staysAsPeer = peers?.Keeps(member, PriorOf(member.Tag)) == true;
            member.IsPresent = !canJudge || staysAsCertain || staysAsPeer || standing + StayNats >= BarNats;
        }
        foreach (var (member, link) in _links)
            member.Lead = link.Age;
        if (_links.Keys.Count(member => member.IsPresent) < 2)
            KeepBestPair();
        DropCopies();
        foreach (var (tag, lead) in joiners)
            _track.Admit(tag, lead);
        _track.Settle();
    }

    /// <summary>
    /// A tag's evidence for belonging. Growing loud with the members adds to it, and staying quiet takes from it.
    /// </summary>
    private double Standing(int tag, Link link)
    {
        if (link.Correlation < JoinShare * TypicalCorrelation)
            return 0;
        var loudness = LoudnessOf(tag);
        return link.Nats + (loudness == 0 && _membersAreLoud ? -QuietNats : Math.Min(link.Nats, loudness));
    }

    private double LoudnessOf(int tag) =>
        _group.Tags[tag].Loudness.Nats(_group.Tags[tag].Residuals.Values.Slice(_endAge, _sum.Length));

    /// <summary>A member's link, less what its delay would cost a newcomer.</summary>
    private Link Charged(Member member, Link link)
    {
        var prior = PriorOf(member.Tag) with { LooksFar = true };
        return link with { Nats = link.Nats - (link.Age == member.Lead ? prior.Cost(link.Age) : 0) };
    }

    /// <summary>In a lull: goes on with the members that still match, at their best delays. Says whether there are two.</summary>
    public bool TryRelock()
    {
        var matching = _links.Where(entry => entry.Value.Nats >= RelockNats).ToList();
        if (matching.Count < 2)
            return false;
        var hasChanged = matching.Exists(entry => Math.Abs(entry.Value.Age - entry.Key.Lead) > 1);
        var canJudge = matching.Count(entry => entry.Value.Nats >= 2 * RelockNats) >= 2;
        var leastCorrelation = LeaveShare * matching.Min(entry => entry.Value.Correlation);
        foreach (var (member, link) in _links)
        {
            member.IsPresent = !canJudge || link.Correlation >= leastCorrelation;
            member.Lead = link.Nats >= RelockNats ? link.Age : member.Lead;
            hasChanged |= !member.IsPresent;
        }
        _track.Settle();
        if (hasChanged)
            _track.Description.SteadySinceTick = _group.Tick - _sum.Length;
        return true;
    }

    /// <summary>
    /// A tag with its lead, if it follows the members that it is not known to match about as well as one of them must.
    /// </summary>
    public Participant? AsFollower(int tag, IReadOnlyList<Participant> known)
    {
        var link = LinkOf(tag, member => known.Any(participant => participant.Tag == member.Tag), enough: double.PositiveInfinity);
        var follows = link.Correlation >= LeaveShare * TypicalCorrelation && link.Nats > FollowNats;
        return follows ? new Participant(tag, link.Age) : null;
    }

    /// <summary>Tells the delay book what was measured well.</summary>
    public void ReportDelays(int spanTicks)
    {
        List<Participant> measured =
        [
            .. _links.Where(entry => entry.Value.Nats >= SightingNats).Select(entry => new Participant(entry.Key.Tag, entry.Value.Age)),
        ];
        if (measured.Count >= 2)
            _group.Delays.Sight(CollectionsMarshal.AsSpan(measured), _group.Tick, spanTicks);
    }

    private Link Refit(Member member)
    {
        AddTo(_sum, member.Tag, member.Lead, sign: -1);
        Span<float> pattern = stackalloc float[_sum.Length];
        _sum.CopyTo(pattern);
        Match.Standardize(pattern);
        var prior = new DelayPrior(PlainLead(member), member.Lead, _group.Delays.Reach, LooksFar: true);
        var link = Find(pattern, member.Tag, prior, enough: 0);
        _hasCloseMatch |= link.Correlation >= CloseCorrelation;

        // A window with few samples cannot tell delays apart.
        if (link.Nats < MoveNats)
        {
            Span<float> window = stackalloc float[_sum.Length];
            var match = Match.Of(pattern, Link.Read(_group.Tags[member.Tag].Residuals, _endAge + member.Lead, window));
            link = new Link(member.Lead, match.Correlation, link.Nats);
        }
        AddTo(_sum, member.Tag, link.Age, sign: 1);
        return link;
    }

    /// <summary>The lead that a member would have with no delay against the others.</summary>
    private double PlainLead(Member member) => member == _anchor ? Median(link => link.Age) : _anchor.Lead;

    private List<Participant> Joiners(CyclePeers? peers)
    {
        List<Participant> joiners = [];
        for (var tag = 0; tag < _group.Tags.Length; tag++)
        {
            if (_track.Has(tag) || _group.Copies.IsCopy(tag))
                continue;
            var candidate = tag;
            var link = LinkOf(tag, member => _group.AreInOneTrack(member.Tag, candidate, except: _track), RoughShare * BarNats);
            var lead = Standing(tag, link) >= BarNats ? link.Age : peers?.LeadOf(tag, PriorOf(tag));
            if (lead is not null && !IsCopyOfMember(tag, lead.Value))
                joiners.Add(new Participant(tag, lead.Value));
        }
        return joiners;
    }

    private DelayPrior PriorOf(int tag) => _group.Delays.PriorOf(tag, _anchor.Tag, _links[_anchor].Age);

    private Link LinkOf(int tag, Func<Member, bool> isLeftOut, double enough)
    {
        Span<float> pattern = stackalloc float[_sum.Length];
        _sum.CopyTo(pattern);
        var remaining = _links.Count;
        foreach (var (member, link) in _links)
        {
            if (!isLeftOut(member))
                continue;
            AddTo(pattern, member.Tag, link.Age, sign: -1);
            remaining--;
        }
        if (remaining == 0)
            return default;
        Match.Standardize(pattern);
        var prior = PriorOf(tag) with { LooksFar = true };
        return Find(pattern, tag, prior, enough);
    }

    private Link Find(ReadOnlySpan<float> pattern, int tag, DelayPrior prior, double enough)
    {
        var shifted = prior with { Plain = prior.Plain + _endAge, Expected = prior.Expected + _endAge };
        var link = Link.Find(pattern, _group.Tags[tag].Residuals, shifted, enough);
        return link with { Age = link.Age - _endAge };
    }

    private bool IsCopyOfMember(int tag, double age)
    {
        foreach (var (member, link) in _links)
        {
            if (!_group.Copies.IsCopy(member.Tag) && _group.Copies.TryMarkEither(member.Tag, tag, age - link.Age))
                return _group.Copies.IsCopy(tag);
        }
        return false;
    }

    /// <summary>Members are not tested against each other, so a copy among them would else go unnoticed.</summary>
    private void DropCopies()
    {
        var members = _track.Present;
        var other = members[(int)(_group.Tick % members.Count)];
        foreach (var member in members.Where(member => member != other))
            _group.Copies.TryMarkEither(other.Tag, member.Tag, member.Lead - other.Lead);
        if (members.Count(member => member.IsPresent && !_group.Copies.IsCopy(member.Tag)) < 2)
            return;
        foreach (var copy in members.Where(member => _group.Copies.IsCopy(member.Tag)))
        {
            copy.IsPresent = false;
            copy.IsCertain = false;
        }
    }

    private void KeepBestPair()
    {
        foreach (var (member, _) in _links.OrderByDescending(entry => entry.Value.Nats).Take(2))
            member.IsPresent = true;
    }

    private void AddTo(Span<float> sum, int tag, double lead, int sign)
    {
        Span<float> window = stackalloc float[sum.Length];
        TensorPrimitives.MultiplyAdd(Link.Read(_group.Tags[tag].Residuals, _endAge + lead, window), sign, sum, sum);
    }

    /// <summary>The upper median, so that one bystander beside two members does not set it.</summary>
    private double Median(Func<Link, double> figure) => _links.Values.Select(figure).Order().ElementAt(_links.Count / 2);
}
