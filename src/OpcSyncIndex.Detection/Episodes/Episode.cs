using static System.FormattableString;

namespace OpcSyncIndex.Detection;

/// <summary>The shape of an episode's common movement.</summary>
public enum EpisodeKind
{
    /// <summary>The loads go up and down together, again and again.</summary>
    Cycle,

    /// <summary>The loads fall together, once.</summary>
    Dip,

    /// <summary>The loads rise together, once.</summary>
    Rise,

    /// <summary>The loads move up or down together, and take 20 s or more to do so.</summary>
    Ramp,

    /// <summary>A dip of a third of the loads or more, which is still off after 90 s.</summary>
    Loss,
}

/// <summary>
/// A substation that takes part in an episode. What <see cref="DetectionMethod.Paper"/> does not measure is null.
/// </summary>
/// <param name="Name">The substation's name.</param>
/// <param name="Share">Its share of the common movement, from 0 to 1.</param>
public sealed record SubstationShare(string Name, double Share)
{
    /// <summary>Its part in the common movement, peak to peak, where that was largest.</summary>
    public double? SwingMw { get; init; }

    /// <summary>Its part in the last few cycles; 0 if it has left the episode.</summary>
    public double? PresentSwingMw { get; init; }

    /// <summary>How far its telemetry is behind that of the earliest member.</summary>
    public double? DelaySeconds { get; init; }
}

/// <summary>A span of time in which substations moved together.</summary>
/// <param name="Start">The scan that raised the alarm, never back-dated.</param>
/// <param name="End">The scan that cleared it; null while it is open.</param>
/// <param name="PeakIndex">The highest Synchronization Index so far.</param>
/// <param name="Substations">The substations that take part, in the group's order.</param>
/// <param name="SwingMw">The largest peak-to-peak swing that they made together.</param>
/// <param name="CoincidenceFactor">Their highest coincidence factor.</param>
/// <param name="ReserveImpactMw">Their highest reserve impact.</param>
/// <remarks>Under <see cref="DetectionMethod.Paper"/> the last three are the whole group's, and the description is null.</remarks>
public sealed record Episode(
    DateTime Start,
    DateTime? End,
    double PeakIndex,
    IReadOnlyList<SubstationShare> Substations,
    double SwingMw,
    double CoincidenceFactor,
    double ReserveImpactMw)
{
    private const int MostNamesInSummary = 5;

    /// <summary>The shape of the common movement. A dip or a rise that goes on to repeat itself becomes a cycle.</summary>
    public EpisodeKind? Kind { get; init; }

    /// <summary>When the loads began to move together, as best known so far.</summary>
    public DateTime? Onset { get; init; }

    /// <summary>When they ceased to; null until that is known.</summary>
    public DateTime? Finish { get; init; }

    /// <summary>A cycle's period as sampled; null if it has none.</summary>
    public double? PeriodSeconds { get; init; }

    /// <summary>The swing of the last few seconds or the last cycle, of which <see cref="SwingMw"/> is the largest.</summary>
    public double PresentSwingMw { get; init; }

    /// <summary>The substations' names, joined by ';'.</summary>
    public string SubstationNames => string.Join(';', Substations.Select(substation => substation.Name));

    /// <summary>Each substation's <see cref="SubstationShare.SwingMw"/>, joined by ';'; empty if they are not known.</summary>
    public string SubstationSwings => Joined(substation => substation.SwingMw);

    /// <summary>
    /// Each substation's <see cref="SubstationShare.DelaySeconds"/>, joined by ';'; empty if they are not known.
    /// </summary>
    public string SubstationDelays => Joined(substation => substation.DelaySeconds);

    /// <summary>
    /// One line for an operator: the MW, the kind and the period, and then the largest members. The MW are the present ones
    /// while it is open, and the peaks once it has ended.
    /// </summary>
    public string Summary
    {
        get
        {
            var swing = Megawatts.Text(End is null && PresentSwingMw > 0 ? PresentSwingMw : SwingMw);
            var kind = Kind?.ToString().ToLowerInvariant() ?? "swing";
            var period = PeriodSeconds is { } seconds ? Invariant($" every {seconds:G3} s") : "";
            return $"{swing} MW {kind}{period} at {Leaders()}; extra reserve {Megawatts.Text(ReserveImpactMw)} MW";
        }
    }

    private string Joined(Func<SubstationShare, double?> figure) =>
        Kind is null ? "" : string.Join(';', Substations.Select(substation => Megawatts.Text(figure(substation) ?? double.NaN)));

    private string Leaders()
    {
        double? PartOf(SubstationShare substation) => End is null ? substation.PresentSwingMw : substation.SwingMw;

        string Describe(SubstationShare substation) => PartOf(substation) is { } part
            ? $"{substation.Name} ({Megawatts.Text(part)} MW)"
            : Invariant($"{substation.Name} ({substation.Share * 100:0}%)");

        if (Substations.Count == 0)
            return "all substations";
        var leaders = Substations.OrderByDescending(substation => PartOf(substation) ?? substation.Share).Take(MostNamesInSummary);
        var others = Substations.Count - MostNamesInSummary;
        return string.Join(", ", leaders.Select(Describe)) + (others > 0 ? Invariant($" and {others} more") : "");
    }
}
