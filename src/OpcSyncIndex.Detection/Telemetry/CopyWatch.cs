namespace OpcSyncIndex.Detection;

/// <summary>
/// Finds tags that repeat another, in any unit, with any offset and at any delay. Two meters never agree on their
/// smallest changes, however closely their loads do. A copy leaves the tests at once; it is reported once it has
/// lasted.
/// </summary>
internal sealed class CopyWatch(TagSignal[] tags)
{
    /// <summary>So many equal changes make a suspect.</summary>
    private const int MovesToSuspect = 5;

    /// <summary>
    /// Five changes can be in proportion by chance in a strong episode, so a ratio or a delay takes more.
    /// </summary>
    private const int MovesToSuspectScaled = 8;

    private const int MovesToReport = 30;
    private const int MissesToRelease = 3;
    private const int TicksToClear = 60;

    /// <summary>How far back the changes of a tag that seldom moves are sought.</summary>
    private const int SearchTicks = 100;

    /// <summary>What rounding may do to a copy, as a share of its changes.</summary>
    private const float Tolerance = 0.02f;

    /// <summary>A ratio this close to 1 is 1, but for the rounding of floats.</summary>
    private const float RatioRounding = 1e-4f;

    private readonly Suspect[] _suspects = [.. tags.Select(_ => new Suspect())];

    /// <summary>Counts the reports that came or went.</summary>
    public int Revision { get; private set; }

    public bool IsCopy(int tag) => _suspects[tag].IsCopy;

    public int? ReportedOriginal(int tag) => _suspects[tag].ReportTicks > 0 ? _suspects[tag].ReportedOriginal : null;

    /// <summary>
    /// Marks one of two tags if it repeats the other. The copy is the later of the two, or else the one that comes
    /// later in the group.
    /// </summary>
    public void Examine(Rung rung, Nomination pair)
    {
        var (late, early) = (pair.Late, pair.Early);
        var lag = pair.Lag * rung.ScansPerTick / rung.Group.Rungs[0].ScansPerTick;
        if (IsCopy(late) || IsCopy(early) || lag > DelayBook.WidestLag)
            return;
        if (lag > 0 || late > early)
            Mark(late, early, lag);
        else
            Mark(early, late, lag);
    }

    /// <summary>Checks each copy's newest change, and keeps it out of the tests.</summary>
    public void Follow()
    {
        for (var tag = 0; tag < tags.Length; tag++)
        {
            var suspect = _suspects[tag];
            if (suspect.IsCopy)
                Follow(tag, suspect);
            else if (suspect.ReportTicks > 0 && --suspect.ReportTicks == 0)
                Revision++;
        }
    }

    /// <summary>Takes up what an earlier release had found.</summary>
    public void Adopt(CopyWatch earlier) => earlier._suspects.CopyTo(_suspects, 0);

    public void Transfer(StateCodec state)
    {
        foreach (var suspect in _suspects)
        {
            suspect.Ratio = state.Field(suspect.Ratio);
            suspect.Original = state.Count(suspect.Original, tags.Length - 1);
            suspect.Matches = state.Field(suspect.Matches);
            suspect.Misses = state.Field(suspect.Misses);
            suspect.ReportedOriginal = state.Count(suspect.ReportedOriginal, tags.Length - 1);
            suspect.ReportTicks = state.Field(suspect.ReportTicks);
            suspect.IsCopy = state.Field(suspect.IsCopy);
            state.SkipInFormat1(3);
            if (state.Format > 1)
                suspect.Lag = state.Count(suspect.Lag, DelayBook.WidestLag);
        }
    }

    private void Mark(int tag, int original, int lag)
    {
        Span<float> ours = stackalloc float[MovesToSuspectScaled];
        Span<float> theirs = stackalloc float[MovesToSuspectScaled];
        var moves = CollectMoves(tag, original, lag, ours, theirs);
        var ourSum = 0f;
        var theirSum = 0f;
        for (var move = 0; move < Math.Min(moves, MovesToSuspect); move++)
        {
            ourSum += Math.Abs(ours[move]);
            theirSum += Math.Abs(theirs[move]);
        }
        if (ourSum == 0 || theirSum == 0)
            return;

        // A tag that seldom changes shows too few changes to fit a ratio to, and must then be equal.
        var ratio = moves >= MovesToSuspect ? ourSum / theirSum : 1;
        var isPlain = lag == 0 && Math.Abs(ratio - 1) <= RatioRounding;
        var slack = Tolerance * Math.Min(ourSum / Math.Min(moves, MovesToSuspect), tags[tag].UsualChange);
        for (var move = 0; move < (isPlain ? Math.Min(moves, MovesToSuspect) : moves); move++)
        {
            // The ratio was not fitted to the later moves, so they get twice the room.
            if (Math.Abs(ours[move] - ratio * theirs[move]) > (move < MovesToSuspect ? slack : 2 * slack))
                return;
        }

        var suspect = _suspects[tag];
        suspect.IsCopy = true;
        suspect.Original = original;
        suspect.Ratio = ratio;
        suspect.Lag = lag;
        suspect.Matches = 0;
        suspect.Misses = 0;
        tags[tag].Residuals.Values.Clear();
    }

    /// <summary>The newest changes at which either tag moved.</summary>
    private int CollectMoves(int tag, int original, int lag, Span<float> ours, Span<float> theirs)
    {
        var moves = 0;
        var ticks = Math.Min(SearchTicks, Math.Min(tags[tag].Run, tags[original].Run - lag));
        for (var age = 0; age < ticks && moves < ours.Length; age++)
        {
            ours[moves] = tags[tag].ChangeAt(age);
            theirs[moves] = tags[original].ChangeAt(age + lag);
            if (ours[moves] != 0 || theirs[moves] != 0)
                moves++;
        }
        return moves;
    }

    private void Follow(int tag, Suspect suspect)
    {
        // While its original is bad the copy is the only witness, but it stays out: the two may come back at different ticks.
        tags[tag].Residuals.Values[0] = 0;
        if (tags[tag].Run < 1 || tags[suspect.Original].Run <= suspect.Lag)
            return;
        var ours = tags[tag].ChangeAt(0);
        var theirs = tags[suspect.Original].ChangeAt(suspect.Lag);
        if (ours == 0 && theirs == 0)
            return;

        if (Math.Abs(ours - suspect.Ratio * theirs) > Tolerance * (Math.Abs(ours) + tags[tag].UsualChange))
        {
            suspect.Misses++;
            suspect.IsCopy = suspect.Misses < MissesToRelease;
            return;
        }
        suspect.Misses = 0;
        suspect.Matches = Math.Min(suspect.Matches + 1, MovesToReport);
        if (suspect.Matches < MovesToReport)
            return;
        if (ReportedOriginal(tag) != suspect.Original)
            Revision++;
        suspect.ReportedOriginal = suspect.Original;
        suspect.ReportTicks = TicksToClear;
    }

    private sealed class Suspect
    {
        public bool IsCopy { get; set; }

        public int Original { get; set; }

        /// <summary>The copy's changes over the original's.</summary>
        public float Ratio { get; set; }

        public int Lag { get; set; }

        public int Matches { get; set; }

        public int Misses { get; set; }

        public int ReportedOriginal { get; set; }

        /// <summary>For how much longer the report stands, if the two stay apart.</summary>
        public int ReportTicks { get; set; }
    }
}
