namespace OpcSyncIndex.Detection;

/// <summary>
/// Reads the episode and the confirmed alarm's part of a state of format 1, which held the raw bytes of structs. It keeps the
/// predictors, the recent changes, the remembered steps, the copies and the delays, so that the alarm stays armed.
/// </summary>
internal static class Format1
{
    /// <summary>Recent values lay in blocks of eight tags, each with room for 208 scans of which 192 were in use.</summary>
    private const int Lanes = 8;
    private const int Scans = 192;
    private const int BlockScans = 208;

    /// <summary>Chosen: the members of an open episode are judged afresh over this many ticks.</summary>
    private const int ReopenedTicks = 64;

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

    public static void ReadConfirmer(StateCodec state, Confirmer confirmer, EpisodeLedger ledger, DateTime lastScan)
    {
        // What was learned from single scans suits only a timescale whose ticks are single scans.
        var finest = confirmer.Timescales[0];
        var heir = finest.ScansPerTick == 1 ? finest : new Timescale(finest.Signals.Tags.Length, finest.Signals.Options, 1, isFast: true);
        var signals = heir.Signals;
        var tags = signals.Tags.Length;

        var scans = state.Field(0);
        state.SkipInFormat1(sizeof(bool) + sizeof(double));
        var members = Enumerable.Range(0, tags).Where(_ => state.Field(false)).ToList();
        state.SkipInFormat1(2 * tags);
        var learned = Array.ConvertAll(signals.Tags, _ => ReadWhitener(state));
        var changes = ReadHistory(state, tags);
        var residuals = ReadHistory(state, tags);
        state.SkipInFormat1(tags * LoudnessBytes + Blocks(tags) * Lanes * sizeof(float) + sizeof(int) + sizeof(double));

        Replay(confirmer, learned, changes, Math.Min(scans < Timescale.TicksToArm ? scans : Scans, Scans));
        for (var tag = 0; tag < tags; tag++)
            signals.Tags[tag].Adopt(learned[tag].UsualChange, learned[tag].Moves, learned[tag].Predictor, residuals[tag]);
        ReadSteps(state, heir);
        state.SkipInFormat1(ReleaseBytes);
        signals.Copies.Transfer(state);
        ReadLags(state, signals);

        if (scans >= Timescale.TicksToArm)
            finest.Arm();
        if (ledger.Open is [var episode])
            Reopen(finest, members, episode, lastScan);
    }

    private static Whitener ReadWhitener(StateCodec state)
    {
        var value = state.Field(0.0);
        var usualChange = state.Field(0.0);
        var predictor = new Predictor(0);
        predictor.Transfer(state);
        var run = state.Field(0);
        var moves = state.Field(0);
        state.SkipInFormat1(sizeof(int));
        return new Whitener(value, usualChange, predictor, run, moves);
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

    /// <summary>Works the recent values out from their changes, and lets every timescale see them.</summary>
    private static void Replay(Confirmer confirmer, Whitener[] learned, float[][] changes, int scans)
    {
        var power = new double[learned.Length];
        for (var age = scans - 1; age >= 0; age--)
        {
            for (var tag = 0; tag < power.Length; tag++)
            {
                power[tag] = age < learned[tag].Run
                    ? learned[tag].Value - changes[tag].Take(age).Sum(change => (double)change)
                    : double.NaN;
            }
            foreach (var timescale in confirmer.Timescales)
                timescale.Learn(power);
        }
    }

    private static void ReadSteps(StateCodec state, Timescale heir)
    {
        var tags = new List<(Habit.Event[] Steps, long Moves)>();
        foreach (var _ in heir.Signals.Tags)
        {
            var steps = new Habit.Event[Habit.Capacity];
            foreach (ref var step in steps.AsSpan())
            {
                var move = state.Field(0L);
                var scan = state.Field(0L);
                step = new Habit.Event(state.Field(0f), (int)move, (int)scan);
                state.SkipInFormat1(sizeof(int));
            }
            tags.Add((steps, state.Field(0L)));
            state.SkipInFormat1(2 * sizeof(float));
        }
        var scans = state.Field(0L);
        foreach (var (habit, (steps, moves)) in heir.Steps?.Habits.Zip(tags) ?? [])
        {
            habit.Chances = moves;
            foreach (var step in steps.Where(step => step.Size > 0))
                habit.Remember(step with { Tick = (int)(step.Tick - scans + heir.Signals.Tick) });
        }
    }

    private static void ReadLags(StateCodec state, GroupSignals signals)
    {
        for (var tag = 0; tag < signals.Tags.Length; tag++)
        {
            state.SkipInFormat1(sizeof(long) + 2 * sizeof(int));
            if (state.Field(0) is not 0 and var lag)
                signals.Delays.Adopt(tag, lag);
            state.SkipInFormat1(sizeof(int));
        }
        state.SkipInFormat1(sizeof(long));
    }

    private static void Reopen(Timescale timescale, List<int> members, Episode episode, DateTime lastScan)
    {
        if (members.Count < 2)
            throw new InvalidDataException("An episode has fewer than two members.");
        var ticks = (long)((lastScan - episode.Start).TotalSeconds / timescale.Signals.TickSeconds) + 1;

        // As a young track, it takes in what the tests find next of the same job.
        var span = Math.Clamp(ticks, Agreement.WindowTicks, ReopenedTicks);
        var track = timescale.Tracker.Open([.. members.Select(tag => new Participant(tag, 0))], span)!;
        track.EpisodeStart = episode.Start;
        track.IsProven = true;
    }

    private static int Blocks(int tags) => (tags + Lanes - 1) / Lanes;

    private sealed record Whitener(double Value, double UsualChange, Predictor Predictor, int Run, int Moves);
}
