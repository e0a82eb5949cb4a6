namespace OpcSyncIndex.Detection;

/// <summary>
/// Reads the episode and the confirmed alarm's part of a state of format 1, which held the raw bytes of structs. It
/// keeps the predictors, the recent changes, the remembered steps, the copies and the delays, so that the alarm stays
/// armed.
/// </summary>
internal static class Format1
{
    /// <summary>
    /// Recent values lay in blocks of eight tags, each with room for 208 scans of which 192 were in use.
    /// </summary>
    private const int Lanes = 8;
    private const int Scans = 192;
    private const int BlockScans = 208;

    private const int StepsPerTag = 48;

    /// <summary>The sizes in bytes of what is not taken over.</summary>
    private const int LoudnessBytes = 12;
    private const int ReleaseBytes = 64;

    public static void ReadEpisode(StateCodec state, IReadOnlyList<string> names, EpisodeLedger ledger)
    {
        var isOpen = state.Field(false);
        var start = state.Field(default(DateTime));
        var peakIndex = state.Field(0.0);
        var swing = state.Field(0.0);
        var coincidence = state.Field(0.0);
        var reserve = state.Field(0.0);
        var shares = names.Select(name => new SubstationShare(name, state.Field(0.0))).ToList();
        shares.RemoveAll(substation => !(substation.Share > 0));
        if (isOpen)
            ledger.Add(new Episode(start, null, peakIndex, shares, swing, coincidence, reserve) { PresentSwingMw = swing });
    }

    public static void ReadConfirmer(StateCodec state, Confirmer confirmer)
    {
        var group = confirmer.Group;
        var tags = group.Tags.Length;
        var scans = state.Count(0, int.MaxValue);
        state.Skip(sizeof(bool) + sizeof(double) + 3 * tags);
        var learned = Array.ConvertAll(group.Tags, _ => ReadTag(state));
        var changes = ReadHistory(state, tags);
        var residuals = ReadHistory(state, tags);
        state.Skip(tags * LoudnessBytes + Blocks(tags) * Lanes * sizeof(float) + sizeof(int) + sizeof(double));

        var inherited = learned.Select((known, tag) => known with { Changes = changes[tag], Residuals = residuals[tag] });
        var keptScans = scans < Rung.TicksToArm ? scans : Scans;
        Inheritance.Replay(confirmer, [new InheritedScale(ScansPerTick: 1, keptScans, [.. inherited])]);

        // Steps were those of single scans, which suit only a test whose ticks are such.
        foreach (var past in confirmer.PastMovesOn(scansPerTick: 1))
            ReadSteps(state, past);
        state.Skip(sizeof(long) + ReleaseBytes);
        group.Copies.Transfer(state);
        for (var tag = 0; tag < tags; tag++)
        {
            state.Skip(sizeof(long) + 2 * sizeof(int));
            group.Delays.Adopt(tag, (double)state.Field(0) / group.Main.ScansPerTick);
            state.Skip(sizeof(int));
        }
        state.Skip(sizeof(long));
    }

    private static InheritedTag ReadTag(StateCodec state)
    {
        var level = state.Field(0.0);
        var usualChange = state.Field(0.0);
        var predictor = new Predictor(0);
        predictor.Transfer(state);
        var run = state.Field(0) - 1;
        var changesSeen = state.Field(0);
        state.Skip(sizeof(int));
        return new InheritedTag(level, run, usualChange, changesSeen, predictor);
    }

    /// <summary>Each tag's values, newest first.</summary>
    private static float[][] ReadHistory(StateCodec state, int tags)
    {
        var values = new float[Blocks(tags) * BlockScans * Lanes];
        state.Fields(values);
        var newest = state.Count(0, BlockScans - Scans);
        float[] Of(int tag) =>
            [.. Enumerable.Range(0, Scans).Select(age => values[(tag / Lanes * BlockScans + newest + age) * Lanes + tag % Lanes])];
        return [.. Enumerable.Range(0, tags).Select(Of)];
    }

    private static void ReadSteps(StateCodec state, PastMoves past)
    {
        var steps = new List<(long Change, float MarginMw)>();
        for (var i = 0; i < StepsPerTag; i++)
        {
            var change = state.Field(0L);
            state.Skip(sizeof(long));
            steps.Add((change, state.Field(0f)));
            state.Skip(sizeof(int));
        }
        past.Clear();
        past.Changes = state.Field(0L);
        state.Skip(2 * sizeof(float));
        foreach (var (change, marginMw) in steps.Where(step => step.MarginMw > 0))
            Inheritance.RememberStep(past, marginMw, (int)(past.Changes - change));
    }

    private static int Blocks(int tags) => (tags + Lanes - 1) / Lanes;
}
