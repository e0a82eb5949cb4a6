namespace OpcSyncIndex.Simulation;

/// <summary>What a detector should call an episode.</summary>
public enum TrueKind
{
    Cycle,
    Dip,
    Ramp,
    Loss,
}

/// <summary>An episode of a model, in seconds from its first scan.</summary>
/// <param name="PeriodSeconds">Null unless it is a cycle.</param>
/// <param name="SwingMw">The sum of its members' swings.</param>
public sealed record TrueEpisode(
    TrueKind Kind, double StartSeconds, double EndSeconds, IReadOnlyList<string> Substations, double? PeriodSeconds, double SwingMw);

/// <summary>An endless record, a scan at a time, whose episodes are known down to their MW.</summary>
public interface IEpisodeModel
{
    IReadOnlyList<string> Substations { get; }

    /// <summary>The sites that share a job throughout.</summary>
    IReadOnlyList<string> Standing { get; }

    /// <summary>The time of the next scan, in seconds from the first.</summary>
    double Seconds { get; }

    /// <summary>Writes the next scan in MW. Returns the episode that starts with it, if one does.</summary>
    TrueEpisode? Next(Span<double> powerMw);
}
