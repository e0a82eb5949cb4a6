using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation.Chance;
using static System.FormattableString;

namespace OpcSyncIndex.Evaluation.Reports;

/// <summary>The settings that keep chance alarms within the budget that the user chose.</summary>
/// <param name="Lines">For a group in the configuration.</param>
internal sealed record Advice(string Reason, IReadOnlyList<string> Lines)
{
    private const string RunAgain =
        "Small events will be found less often, so run evaluate again with the new setting.";

    public static Advice Of(IReadOnlyList<ChanceRate> rates, DetectorOptions options)
    {
        var wanted = options.FalseAlarmsPerDay;
        var measured = rates.First(rate => rate.Budget == wanted);
        if (options.Method == DetectionMethod.Paper)
        {
            const string Reason = "The paper's alarm has no budget. The confirmed alarm has one: evaluate that too.";
            return new(Reason, ["\"Method\": \"Confirmed\","]);
        }

        if (!measured.Exceeds(wanted))
        {
            var reason = measured.UpperPerDay <= wanted
                ? "These settings keep to the budget."
                : "These settings are near the budget or below it. It takes more slid days (--days) to tell which.";
            return new(reason, LinesOf(wanted, options.MinimumSwingMw));
        }

        if (rates.LastOrDefault(rate => rate.Budget < wanted && rate.PerDay <= wanted) is { } lower)
        {
            return new(
                $"With this lower budget, chance raised {RecordReport.Figure(lower.PerDay)} alarms a day. {RunAgain}",
                LinesOf(lower.Budget, options.MinimumSwingMw));
        }

        var allowed = (int)(wanted * measured.Days);
        var swing = RoundedUp(measured.Alarms.Select(alarm => alarm.SwingMw).OrderDescending().ElementAt(allowed));
        return new(
            $"A lower budget did not help enough, but chance alarms of this swing or more came at only "
            + $"{RecordReport.Figure(measured.PerDayFrom(swing))} a day. Look first at the tags that cause most of "
            + $"them. {RunAgain}",
            LinesOf(wanted, swing));
    }

    private static string[] LinesOf(double budget, double minimumSwingMw) =>
    [
        Invariant($"\"FalseAlarmsPerDay\": {budget:0.####},"),
        Invariant($"\"MinimumSwingMw\": {minimumSwingMw:0.######},"),
    ];

    /// <summary>The next larger number of two significant digits.</summary>
    private static double RoundedUp(double value)
    {
        var step = value > 0 ? Math.Pow(10, Math.Floor(Math.Log10(value)) - 1) : 1;
        return (Math.Floor(value / step) + 1) * step;
    }
}
