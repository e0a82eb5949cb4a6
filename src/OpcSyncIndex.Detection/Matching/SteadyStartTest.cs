using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// A perfectly steady job is predictable, so one that runs from the first scan is learned before the alarm is armed, and
/// leaves no residual. This test finds such tags once, from their plain changes.
/// </summary>
internal sealed class SteadyStartTest(GroupSignals group) : IEpisodeTest
{
    private const int WindowTicks = 88;

    /// <summary>Fitted: the correlation of changes that independent steady jobs seldom reach with no delay.</summary>
    private const float PlainCorrelation = 0.8f;

    /// <summary>Fitted: the same with a delay, which can bring any two cycles of one period into phase.</summary>
    private const float DelayedCorrelation = 0.92f;

    /// <summary>
    /// Derived: cos(2π / 8). Smoother changes belong to a cycle of more than eight ticks, which may be cooling.
    /// </summary>
    private const float MostPersistence = 0.7f;

    /// <summary>Derived: changes of which fewer than this many carry weight are a few steps, and no cycle.</summary>
    private const int LeastSamples = 20;

    private int _nextTag;

    public double Evidence => 0;

    /// <summary>Looks for the followers of each tag in turn, and goes on at the next tick after a finding.</summary>
    public Finding? Run()
    {
        while (_nextTag < group.Tags.Length)
        {
            if (FollowersOf(_nextTag++) is not { Count: > 1 } participants)
                continue;
            foreach (var participant in participants)
                group.Tags[participant.Tag].Unlearn();
            return new Finding(FindingSource.SteadyStart, participants, WindowTicks, Evidence: 1);
        }
        return null;
    }

    public void Transfer(StateCodec state) => _nextTag = state.Count(_nextTag, group.Tags.Length);

    /// <summary>A detector that was already armed has had its start.</summary>
    public void Skip() => _nextTag = group.Tags.Length;

    private List<Participant>? FollowersOf(int leader)
    {
        var reach = Math.Min(group.Delays.Reach, Timescale.TicksToArm - WindowTicks - 1);
        Span<float> pattern = stackalloc float[WindowTicks];
        Span<float> window = stackalloc float[WindowTicks];
        Link.Read(group.Tags[leader].Changes, 0, pattern);
        if (!IsCandidate(leader) || TensorPrimitives.Dot<float>(pattern[1..], pattern[..^1]) > MostPersistence)
            return null;

        List<Participant> participants = [new(leader, 0)];
        for (var tag = 0; tag < group.Tags.Length; tag++)
        {
            if (tag == leader || !IsCandidate(tag))
                continue;
            for (var lag = 0; lag <= reach; lag++)
            {
                var changes = group.Tags[tag].Changes;
                var correlation = TensorPrimitives.CosineSimilarity(pattern, changes.Values.Slice(lag, WindowTicks));
                if (!(correlation > (lag == 0 ? PlainCorrelation : DelayedCorrelation)))
                    continue;
                var isCycle = Match.Of(pattern, Link.Read(changes, lag, window)).Samples >= LeastSamples;
                if (isCycle && !group.Copies.TryMarkEither(leader, tag, lag))
                    participants.Add(new Participant(tag, lag));
                break;
            }
        }
        return group.Copies.IsCopy(leader) ? null : participants;
    }

    private bool IsCandidate(int tag)
    {
        // A cycle's changes are about half of its swing.
        var isVoltage = 2 * group.Tags[tag].UsualChange < group.VoltageMw(tag);
        return !isVoltage && !group.Copies.IsCopy(tag) && !group.AreInOneTrack(tag, tag);
    }
}
