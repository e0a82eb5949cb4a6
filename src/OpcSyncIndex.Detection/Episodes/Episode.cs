using System.Globalization;

namespace OpcSyncIndex.Detection;

/// <summary>A substation that takes part in an episode.</summary>
/// <param name="Name">The substation's name.</param>
/// <param name="Share">Its share of the common movement, from 0 to 1.</param>
public sealed record SubstationShare(string Name, double Share);

/// <summary>A span of time in which substations moved together.</summary>
/// <param name="Start">The scan that raised the alarm, never back-dated.</param>
/// <param name="End">The scan that cleared it; null while it is open.</param>
/// <param name="PeakIndex">The highest Synchronization Index so far.</param>
/// <param name="Substations">The substations that take part, in the group's order.</param>
/// <param name="SwingMw">The largest peak-to-peak swing of the summed load.</param>
/// <param name="CoincidenceFactor">The group's highest coincidence factor.</param>
/// <param name="ReserveImpactMw">The group's highest reserve impact.</param>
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

    /// <summary>The substations' names, joined by ';'.</summary>
    public string SubstationNames => string.Join(';', Substations.Select(substation => substation.Name));

    /// <summary>One line for an operator: who, how many MW, and how much more reserve.</summary>
    public string Summary
    {
        get
        {
            var invariant = CultureInfo.InvariantCulture;
            var leaders = Substations.OrderByDescending(substation => substation.Share).Take(MostNamesInSummary);
            var names = string.Join(", ", leaders.Select(leader => string.Create(invariant, $"{leader.Name} ({leader.Share * 100:0}%)")));
            if (Substations.Count > MostNamesInSummary)
                names += string.Create(invariant, $" and {Substations.Count - MostNamesInSummary} more");
            return string.Create(
                invariant,
                $"Synchronized load at {(names.Length > 0 ? names : "all substations")}: swing {SwingMw:0.0} MW, " +
                $"extra reserve {ReserveImpactMw:0.0} MW, coincidence {CoincidenceFactor:0.00}, peak index {PeakIndex:0.00}");
        }
    }
}
