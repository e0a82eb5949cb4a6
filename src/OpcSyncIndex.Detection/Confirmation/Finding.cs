namespace OpcSyncIndex.Detection;

/// <summary>The test that made a finding.</summary>
internal enum FindingSource
{
    Match,
    Step,
    Cycle,
    SteadyStart,
}

/// <summary>
/// A tag, and by how many ticks it shows a common movement before the latest of the others. A lead may end in a half.
/// </summary>
internal readonly record struct Participant(int Tag, double Lead);

/// <summary>Tags that a test has found to move together.</summary>
/// <param name="Source">The test.</param>
/// <param name="Participants">Two or more tags.</param>
/// <param name="SpanTicks">For how long they have done so.</param>
/// <param name="Evidence">The evidence over the threshold.</param>
internal sealed record Finding(FindingSource Source, IReadOnlyList<Participant> Participants, int SpanTicks, double Evidence)
{
    /// <summary>A smooth cycle proves its members by their starts. Their residuals may never do so.</summary>
    public bool IsOfCycle => Source == FindingSource.Cycle;
}

/// <summary>One of the tests behind the confirmed alarm.</summary>
internal interface IEpisodeTest
{
    /// <summary>The strongest evidence of the last run, over its threshold.</summary>
    double Evidence { get; }

    /// <summary>Examines the newest tick. It returns a finding when the evidence reaches 1.</summary>
    Finding? Run();

    void Transfer(StateCodec state);
}
