using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Reports;
using static OpcSyncIndex.Evaluation.Reports.Section;

namespace OpcSyncIndex.Evaluation.Reports;

/// <summary>Where the alarms and a user's list of episodes disagree.</summary>
internal static class ListSections
{
    private const int MostListed = 200;

    /// <param name="span">From the recording's first scan to the end of its last.</param>
    public static string Usable(TrialRun run, TimeSpan span)
    {
        var scanSeconds = run.Trial.ScanSeconds;
        var unusable = Math.Max(0, span.TotalSeconds - run.Coverage.WatchedScans * scanSeconds);
        var learning = run.Coverage.LearningScans * scanSeconds;
        return $"{Wording.Duration(unusable)} of the recording ({Cell(unusable / span.TotalSeconds, "0.#%")}) was "
            + $"unusable. The detector was learning for {Wording.Duration(learning)} of that, and any more lacks two "
            + "substations that are good and vary. False alarms a day are for the time watched.";
    }

    public static Section Missed(Score score, Coverage coverage) => new(
        "Missed episodes",
        NoteOn(score.Missed, "'Watched' is the share of each in which the alarm was armed and two of its substations "
            + "were good."),
        ["Start (UTC)", "Duration", "Watched", "Substations"],
        [
            .. score.Missed.Take(MostListed).Select(one => (string[])
            [
                Wording.Time(one.Start), Wording.Duration(one.Start, one.End), Cell(coverage.ShareOf(one), "0%"),
                Wording.Names(one.Substations),
            ]),
        ]);

    public static Section False(Score score) => new(
        "False alarms",
        NoteOn(score.False, "The list has no episode of these substations at these times."),
        ["Alarm at (UTC)", "Duration", "Kind", "Swing (MW)", "Substations"],
        [
            .. score.False.Take(MostListed).Select(one => (string[])
            [
                Wording.Time(one.Start), Wording.Duration(one.Start, one.End),
                one.Description?.Kind.ToString().ToLowerInvariant() ?? "",
                Detection.Megawatts.Text(one.Description?.SwingMw ?? double.NaN), Wording.Names(one.Substations),
            ]),
        ]);

    private static string NoteOn(List<Period> periods, string meaning) => periods.Count switch
    {
        0 => "None.",
        <= MostListed => meaning,
        _ => $"{meaning} These are the first {MostListed} of {Wording.Count(periods.Count)}.",
    };
}
