namespace OpcSyncIndex.Simulation;

/// <summary>What the members of a <see cref="FleetModel"/>'s episodes do together.</summary>
public enum FleetEvent
{
    None,

    /// <summary>They share a job for 7 to 20 minutes.</summary>
    Job,

    /// <summary>They move by 20 to 45% in 30 to 180 s, and stay there.</summary>
    Ramp,

    /// <summary>They go through five smooth cycles of 100 to 360 s.</summary>
    Swell,

    /// <summary>They pause together six times, 100 to 360 s apart, for 6 to 20 s each.</summary>
    Rounds,

    /// <summary>They drop by 40 to 90%, and come back minutes later.</summary>
    Loss,
}

/// <summary>How a <see cref="FleetModel"/>'s loads reach its 1 s scans.</summary>
public enum FleetMeter
{
    Exact,

    /// <summary>Each site updates every 1, 2, 4 or 6 s, and its value is held in between.</summary>
    MixedRates,

    /// <summary>All sites are read every 4 s, and a historian draws straight lines.</summary>
    Interpolated,

    /// <summary>One sample in fifty is bad.</summary>
    Holes,
}

public sealed record FleetOptions
{
    public int Seed { get; init; } = 1;

    public int Sites { get; init; } = 6;

    public FleetEvent Event { get; init; } = FleetEvent.Job;

    public FleetMeter Meter { get; init; }

    /// <summary>Jobs keep a period of 7 to 14 s to within 1%. Otherwise it is 4 to 40 s, and they pause for checkpoints.</summary>
    public bool AreJobsSteady { get; init; }
}
