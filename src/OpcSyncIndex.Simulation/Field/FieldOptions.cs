namespace OpcSyncIndex.Simulation;

/// <summary>The sites of a <see cref="FieldModel"/>, and how their telemetry reaches the EMS. By default it does so at once.</summary>
public sealed record FieldOptions
{
    public int Seed { get; init; } = 1;

    public int Sites { get; init; } = 4;

    public double ScanSeconds { get; init; } = 1;

    /// <summary>Each RTU is read once a scan, at a moment of its own, and reports only changes above half a MW.</summary>
    public bool IsPolled { get; init; }

    /// <summary>Each site's values are up to this much late.</summary>
    public double DelaySeconds { get; init; }

    /// <summary>Each site's delay changes about once an hour.</summary>
    public bool DelaysWander { get; init; }

    /// <summary>How many jobs run at each site. An episode takes the place of one. With none, sites swing only in episodes.</summary>
    public int Tenants { get; init; } = 1;

    /// <summary>An episode's swing over that of the job whose place it takes.</summary>
    public (double Least, double Most) Gain { get; init; } = (1, 2);

    /// <summary>Jobs have one of four nearly equal periods, and keep it to a third of a percent.</summary>
    public bool AreJobsSteady { get; init; }

    /// <summary>Storage rounds every shared cycle to a wave of 12 to 60 s.</summary>
    public bool AreCyclesSmooth { get; init; }

    /// <summary>Whether every third episode is a dip.</summary>
    public bool HasDips { get; init; } = true;

    /// <summary>A tap change, about three times an hour, moves every load by up to this share of it.</summary>
    public double TapShare { get; init; }

    /// <summary>The first two sites share a job throughout, and the episodes are among the others.</summary>
    public bool HasStandingJob { get; init; }
}
