namespace OpcSyncIndex.Detection;

/// <summary>
/// Remembers when each tag last moved with others, so that what comes again within minutes stays one episode.
/// </summary>
internal sealed class Recurrence(int tags)
{
    /// <summary>A job that comes back within this long had only paused.</summary>
    public const double LongestPauseSeconds = 180;

    /// <summary>A move that comes again within ten minutes or so is a cycle.</summary>
    private const double LongestPeriodSeconds = 630;

    private readonly double[] _cycleEnds = Never(tags);
    private readonly double[] _falls = Never(tags);
    private readonly double[] _rises = Never(tags);

    public void NoteCycleEnd(Track track) => Note(_cycleEnds, track, track.FinishSeconds);

    /// <summary>Notes a move that is over, and its way back if it had one.</summary>
    public void NoteMove(Track track, MoveFollower move)
    {
        Note(MovesTo(move.Direction), track, move.OnsetSeconds);
        if (move.IsBack)
            Note(MovesTo(-move.Direction), track, track.FinishSeconds);
    }

    /// <summary>Whether the members of a cycle with this onset had cycled until shortly before.</summary>
    public bool HadPaused(Track track, double onsetSeconds) =>
        onsetSeconds - Latest(_cycleEnds, track) <= LongestPauseSeconds;

    /// <summary>How long ago the members made the same move, and have turned since; null if they did not.</summary>
    public double? PeriodOf(Track track, MoveFollower move)
    {
        var last = Latest(MovesTo(move.Direction), track);
        var hasTurned = Latest(MovesTo(-move.Direction), track) > last;
        return hasTurned && move.OnsetSeconds - last is var period and > 0 and <= LongestPeriodSeconds ? period : null;
    }

    public void Transfer(StateCodec state)
    {
        state.Fields(_cycleEnds);
        state.Fields(_falls);
        state.Fields(_rises);
    }

    private static double[] Never(int tags) => [.. Enumerable.Repeat(double.NegativeInfinity, tags)];

    private static void Note(double[] times, Track track, double seconds)
    {
        foreach (var member in track.Present)
            times[member.Tag] = Math.Max(times[member.Tag], seconds);
    }

    /// <summary>The latest time that most of the members have.</summary>
    private static double Latest(double[] times, Track track) =>
        track.Present.Select(member => times[member.Tag]).OrderDescending().ElementAt(track.Present.Count / 2);

    private double[] MovesTo(int direction) => direction > 0 ? _rises : _falls;
}
