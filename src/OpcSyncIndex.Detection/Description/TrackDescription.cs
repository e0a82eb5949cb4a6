namespace OpcSyncIndex.Detection;

/// <summary>What a track's common movement is like. The <see cref="Describer"/> keeps it up to date.</summary>
internal sealed class TrackDescription
{
    public EpisodeKind Kind { get; set; } = EpisodeKind.Dip;

    /// <summary>0 when there is none.</summary>
    public double PeriodTicks { get; set; }

    /// <summary>The first tick after the common movement; known once a dip has ended or the track has closed.</summary>
    public long FinishTick { get; set; }

    /// <summary>The tick since which the members and their delays have stayed as they are, if they have changed.</summary>
    public long SteadySinceTick { get; set; }

    /// <summary>The peak-to-peak of the members' summed load, of late.</summary>
    public double SwingMw { get; set; }

    public double CoincidenceFactor { get; set; }

    public double ReserveMw { get; set; }

    /// <summary>Whether the load is still down in a dip, or up in a rise.</summary>
    public bool IsDisplaced { get; set; }

    /// <summary>Whether the swing is no more than voltage explains.</summary>
    public bool IsCalm { get; set; }

    public void Transfer(StateCodec state)
    {
        Kind = (EpisodeKind)state.Count((int)Kind, (int)EpisodeKind.Rise);
        PeriodTicks = state.Field(PeriodTicks);
        FinishTick = state.Field(FinishTick);
        SteadySinceTick = state.Field(SteadySinceTick);
        SwingMw = state.Field(SwingMw);
        CoincidenceFactor = state.Field(CoincidenceFactor);
        ReserveMw = state.Field(ReserveMw);
        IsDisplaced = state.Field(IsDisplaced);
        IsCalm = state.Field(IsCalm);
    }
}
