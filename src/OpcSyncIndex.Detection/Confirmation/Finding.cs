namespace OpcSyncIndex.Detection;

/// <summary>
/// A tag, and by how many ticks it shows a common movement before the latest of the others. A lead may end in a half.
/// </summary>
internal readonly record struct Participant(int Tag, double Lead);

/// <summary>Tags that a test has found to move together.</summary>
/// <param name="Rung">The time scale on which they do.</param>
/// <param name="Participants">Two or more tags.</param>
/// <param name="SpanTicks">For how long they have done so, at most.</param>
/// <param name="Evidence">The evidence over the threshold.</param>
/// <param name="Direction">1 for a move up, -1 for a move down, and 0 for a match.</param>
internal sealed record Finding(
    Rung Rung, IReadOnlyList<Participant> Participants, int SpanTicks, double Evidence, int Direction = 0)
{
    public bool IsMove => Direction != 0;
}

/// <summary>One of the tests behind the confirmed alarm.</summary>
internal interface IEpisodeTest
{
    /// <summary>The time scale at whose ticks it runs.</summary>
    Rung Rung { get; }

    /// <summary>The strongest evidence of late that fell short, over its threshold.</summary>
    double Evidence { get; }

    /// <summary>Examines the newest tick, and adds what reaches the threshold.</summary>
    void Run(List<Finding> findings);

    /// <summary>Forgets what it has learned of the loads.</summary>
    void Recalibrate();

    void Transfer(StateCodec state);
}
