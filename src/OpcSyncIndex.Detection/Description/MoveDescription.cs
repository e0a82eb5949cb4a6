namespace OpcSyncIndex.Detection;

/// <summary>A common move, as fitted to the members' summed load.</summary>
/// <param name="Rung">The time scale.</param>
/// <param name="Window">The ages that it was fitted to.</param>
/// <param name="Fit">The fit, with ages from the window's newest.</param>
/// <param name="Direction">1 for up and -1 for down.</param>
/// <param name="SizeMw">Its size, which is negative for a move down.</param>
internal readonly record struct MoveDescription(Rung Rung, Range Window, RampFit Fit, int Direction, double SizeMw)
{
    /// <summary>A move that takes this long is a ramp.</summary>
    private const double LeastRampSeconds = 20;

    /// <summary>How long it took. A step within a tick leaves that one tick between the levels.</summary>
    public double Seconds => Fit.TransitTicks > 1 ? (Fit.TransitTicks + 1) * Rung.TickSeconds : 0;

    public double OnsetSeconds => Rung.SecondsAt(Window.Start.Value + Fit.StartAge - 1);

    public EpisodeKind Kind
    {
        get
        {
            if (Seconds >= LeastRampSeconds)
                return EpisodeKind.Ramp;
            return Direction > 0 ? EpisodeKind.Rise : EpisodeKind.Dip;
        }
    }

    /// <param name="rung">The time scale.</param>
    /// <param name="levels">The summed load, newest first.</param>
    /// <param name="returnAge">Newer values than this are left out, since the load was on its way back.</param>
    /// <param name="direction">1 for up and -1 for down.</param>
    public static MoveDescription Of(Rung rung, ReadOnlySpan<float> levels, int returnAge, int direction)
    {
        var window = returnAge..levels.Length;
        var fit = RampFit.Of(levels[window], direction);
        return new MoveDescription(rung, window, fit, direction, fit.In(levels[window]).SizeMw);
    }

    /// <summary>Gives a track its figures. A track that has cycled keeps its kind, its onset and its peak.</summary>
    public void Tell(Track track)
    {
        var isCycle = track.Kind == EpisodeKind.Cycle;
        if (!isCycle)
        {
            track.Kind = Kind;
            track.OnsetSeconds = OnsetSeconds;
        }
        track.FinishSeconds = Rung.SecondsAt(Window.Start.Value + Fit.EndAge);
        if (track.Cycle is null)
            DropOutsiders(track);
        track.SetSwings(PartsOf(track).ConvertAll(part => Math.Max(0, part.SizeMw)), supersedes: !isCycle);
        Reserve.Measure(track, Rung, Window.End.Value);
    }

    /// <summary>A tag that happened to move at the same time soon ceases to fit.</summary>
    private void DropOutsiders(Track track)
    {
        var parts = PartsOf(track);
        var secondBest = parts.Select(part => part.Fit).OrderDescending().ElementAt(1);
        if (secondBest <= 0)
            return;
        foreach (var (member, part) in track.Present.Zip(parts))
            member.IsPresent = part.Fit >= Math.Min(1, Rung.Tuning.LeastFit) * secondBest;
        track.Settle();
    }

    /// <summary>Each member's part, positive in the move's direction.</summary>
    private List<(double SizeMw, double Fit)> PartsOf(Track track)
    {
        var parts = new List<(double SizeMw, double Fit)>();
        foreach (var member in track.Present)
        {
            var (sizeMw, fit) = Fit.In(Track.LevelsOf(member, Rung)[Window]);
            parts.Add((Direction * sizeMw, Direction * fit));
        }
        return parts;
    }
}
