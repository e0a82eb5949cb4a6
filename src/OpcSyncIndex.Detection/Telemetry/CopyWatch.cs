namespace OpcSyncIndex.Detection;

/// <summary>
/// Finds tags that repeat another, in any unit and with any offset. Two meters never agree on their smallest changes, however closely
/// their loads do. A copy leaves the tests at once; it is reported once it has lasted.
/// </summary>
internal sealed class CopyWatch(int tags, Whitener whitener)
{
    private const int MovesToSuspect = 5, MovesToReport = 30, MissesToRelease = 3, ScansToClear = 60;

    /// <summary>What rounding may do to a copy, as a share of the smaller changes.</summary>
    private const float Tolerance = 0.02f;

    private readonly Tag[] _tags = new Tag[tags];

    /// <summary>Counts the reports that came or went.</summary>
    public int Revision { get; private set; }

    public bool IsCopy(int tag) => _tags[tag].IsCopy;

    public int? ReportedOriginal(int tag) => _tags[tag].ReportScans > 0 ? _tags[tag].ReportedOriginal : null;

    public bool CheckEither(int a, int b) => Check(Math.Max(a, b), Math.Min(a, b));

    /// <summary>Says whether the last few changes of <paramref name="tag"/> repeat those of an earlier tag, and if so marks it.</summary>
    public bool Check(int tag, int original)
    {
        var changes = whitener.Changes;
        Span<float> ours = stackalloc float[MovesToSuspect], theirs = stackalloc float[MovesToSuspect];
        float ourSum = 0, theirSum = 0;
        var (moves, reach) = (0, Math.Min(whitener.Run(tag), whitener.Run(original)));
        for (var age = 0; age < reach && moves < MovesToSuspect; age++)
        {
            (ours[moves], theirs[moves]) = (changes[tag, age], changes[original, age]);
            (ourSum, theirSum) = (ourSum + Math.Abs(ours[moves]), theirSum + Math.Abs(theirs[moves]));
            moves += ours[moves] != 0 || theirs[moves] != 0 ? 1 : 0;
        }
        if (ourSum == 0 || theirSum == 0)
            return false;

        // A tag that seldom changes shows too few changes to fit a ratio to, and must then be equal.
        var ratio = moves == MovesToSuspect ? ourSum / theirSum : 1;
        var slack = Tolerance * Math.Min(ourSum / moves, (float)whitener.UsualChange(tag));
        for (var move = 0; move < moves; move++)
        {
            if (Math.Abs(ours[move] - ratio * theirs[move]) > slack)
                return false;
        }
        if (!ExactOrLasting(tag, original, ratio, slack, reach))
            return false;
        ref var copy = ref _tags[tag];
        (copy.IsCopy, copy.Original, copy.Ratio, copy.Matches, copy.Misses) = (true, original, ratio, 0, 0);
        whitener.Surprises.Clear(tag);
        return true;
    }

    /// <summary>Checks each copy's newest change, and keeps it out of the tests.</summary>
    public void Follow()
    {
        for (var i = 0; i < _tags.Length; i++)
        {
            ref var tag = ref _tags[i];
            if (!tag.IsCopy)
            {
                Revision += tag.ReportScans > 0 && --tag.ReportScans == 0 ? 1 : 0;
                continue;
            }
            // While its original is bad, the copy is the only witness, but it stays out: the two may come back at different scans.
            whitener.Surprises[i, 0] = 0;
            var (ours, theirs) = (whitener.Changes[i, 0], whitener.Changes[tag.Original, 0]);
            if ((ours == 0 && theirs == 0) || whitener.Run(i) == 0 || whitener.Run(tag.Original) == 0)
                continue;
            if (Math.Abs(ours - tag.Ratio * theirs) > Tolerance * (Math.Abs(ours) + whitener.UsualChange(i)))
            {
                tag.IsCopy = ++tag.Misses < MissesToRelease;
                continue;
            }
            (tag.Misses, tag.Matches) = (0, Math.Min(tag.Matches + 1, MovesToReport));
            if (tag.Matches < MovesToReport)
                continue;
            Revision += tag.ReportScans == 0 || tag.ReportedOriginal != tag.Original ? 1 : 0;
            (tag.ReportedOriginal, tag.ReportScans) = (tag.Original, ScansToClear);
        }
    }

    public void Transfer(StateCodec state) => state.Values<Tag>(_tags);

    /// <summary>Five changes in proportion can be luck in a strong episode, so a ratio other than 1 must hold for a little longer.</summary>
    private bool ExactOrLasting(int tag, int original, float ratio, float slack, int reach)
    {
        for (var age = 0; Math.Abs(ratio - 1) > 1e-4 && age < Math.Min(reach, 8); age++)
        {
            if (Math.Abs(whitener.Changes[tag, age] - ratio * whitener.Changes[original, age]) > 2 * slack)
                return false;
        }
        return true;
    }

    private struct Tag
    {
        public float Ratio;
        public int Original, Matches, Misses, ReportedOriginal, ReportScans;
        public bool IsCopy;
    }
}
