namespace OpcSyncIndex.Detection;

/// <summary>
/// Reads the confirmed alarm's part of a state of format 2. That had ticks of about 1 s, and before them ticks of about
/// 0.1 s if the scan was faster. It keeps the predictors, the recent changes, the remembered steps, the copies and the
/// delays.
/// </summary>
internal static class Format2
{
    private const int SeriesTicks = 558;
    private const int StepsPerTag = 48;

    /// <summary>The sizes in bytes of what is not taken over.</summary>
    private const int SharingBytes = 16;
    private const int LoudnessBytes = 16;
    private const int AmbienceBytes = 44;
    private const int SightingBytes = 20;
    private const int MemberBytes = 26;
    private const int TrackBytes = 143;
    private const int MatchTestBytes = 16;
    private const int StepBytes = 36;
    private const int PastEventBytes = 12;
    private const int BytesPerBand = 28;
    private const int CycleStartBytes = 36;

    public static void ReadConfirmer(StateCodec state, Confirmer confirmer)
    {
        var group = confirmer.Group;
        var scales = new List<InheritedScale>();
        double[] delays = [];
        var copies = new CopyWatch(group.Rungs[0].Signals);
        foreach (var scansPerTick in new[] { group.Rungs[0].ScansPerTick, group.Main.ScansPerTick }.Distinct())
        {
            scales.Add(ReadScale(state, scansPerTick, group.Tags.Length));
            state.Skip(AmbienceBytes);
            delays = Array.ConvertAll(group.Tags, _ => ReadDelay(state));
            (scales.Count == 1 ? copies : new CopyWatch(group.Main.Signals)).Transfer(state);
            SkipTracks(state, group.Tags.Length);
            state.Skip(sizeof(int) + MatchTestBytes);
        }

        Inheritance.Replay(confirmer, scales);
        group.Copies.Adopt(copies);
        foreach (var (tag, delay) in delays.Index())
            group.Delays.Adopt(tag, delay);
        foreach (var past in confirmer.PastMovesOn(group.Main.ScansPerTick))
            ReadSteps(state, past);
        state.Skip(group.Tags.Length * StepBytes + MatchTestBytes);
        SkipCycleTest(state, group);
    }

    private static InheritedScale ReadScale(StateCodec state, int scansPerTick, int tags)
    {
        var goodTicks = state.Count(0, Rung.TicksToArm);
        new TickAverager(tags, scansPerTick).Transfer(state);
        var ticks = state.Field(0L);
        var keptTicks = goodTicks < Rung.TicksToArm ? goodTicks : (int)Math.Clamp(ticks, goodTicks, SeriesTicks);
        return new InheritedScale(scansPerTick, keptTicks, [.. Enumerable.Range(0, tags).Select(_ => ReadTag(state))]);
    }

    private static InheritedTag ReadTag(StateCodec state)
    {
        var level = state.Field(0.0);
        var usualChange = state.Field(0.0);
        var changesSeen = state.Field(0);
        var run = state.Field(0) - 1;
        state.Skip(SharingBytes);
        var tag = new InheritedTag(level, run, usualChange, changesSeen, new Predictor(0))
        {
            Changes = new float[SeriesTicks],
            Residuals = new float[SeriesTicks],
        };
        state.Fields(tag.Changes);
        state.Fields(tag.Residuals);
        tag.Predictor.Transfer(state);
        state.Skip(LoudnessBytes);
        return tag;
    }

    private static double ReadDelay(StateCodec state)
    {
        var delay = state.Field(0.0);
        state.Skip(SightingBytes);
        return delay;
    }

    /// <summary>The ledger's episodes say all that is needed of them.</summary>
    private static void SkipTracks(StateCodec state, int tags)
    {
        for (var tracks = state.Count(0, Tracker.MostTracks); tracks > 0; tracks--)
            state.Skip(state.Count(0, tags) * MemberBytes + TrackBytes);
    }

    private static void ReadSteps(StateCodec state, PastMoves past)
    {
        past.Clear();
        past.Changes = state.Field(0L);
        for (var steps = state.Count(0, StepsPerTag); steps > 0; steps--)
        {
            var marginMw = state.Field(0f);
            Inheritance.RememberStep(past, marginMw, changesAgo: (int)past.Changes - state.Field(0));
            state.Skip(sizeof(int));
        }
    }

    /// <summary>Its bands went from 2.25 ticks to 68 s or more, six to an octave, in whole vectors of eight.</summary>
    private static void SkipCycleTest(StateCodec state, GroupSignals group)
    {
        var octaves = Math.Log2(Math.Max(68 / group.Main.TickSeconds / 2.25, 2));
        var bands = (int)Math.Ceiling(octaves * 6 / 8) * 8;
        state.Skip(sizeof(double));
        foreach (var _ in group.Tags)
        {
            state.Skip(bands * BytesPerBand + sizeof(int) + sizeof(long));
            state.Skip(state.Count(0, StepsPerTag) * PastEventBytes + CycleStartBytes);
        }
    }
}
