using System.CommandLine;
using MathNet.Numerics.Distributions;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Evaluation.Alarms;
using OpcSyncIndex.Reports;
using static System.FormattableString;

namespace OpcSyncIndex.Benchmarks.Quality;

/// <summary>
/// Scores the confirmed alarm on every load model, and with <c>--vary</c> shows what each of its parts buys.
/// </summary>
internal static class QualityBenchmark
{
    /// <summary>The bounds are two-sided, at 95%.</summary>
    private const double Tail = 0.025;

    public static void Run(string[] arguments)
    {
        var seeds = new Option<int>("--seeds") { Description = "How many seeds.", DefaultValueFactory = _ => 10 };
        var firstSeed = new Option<int>("--first-seed") { DefaultValueFactory = _ => 101 };
        var hours = new Option<double>("--hours") { DefaultValueFactory = _ => 24 };
        var only = Names("--only", "Records to run, such as ramp or polled/2. By default all.");
        var except = Names("--except", "Records to leave out.");
        var vary = Names("--vary", "Properties of Tuning to switch off, halve and double. With none, all.");
        var measured = new Option<DirectoryInfo>("--measured") { Description = "A folder of recordings." };
        var command = new Command("quality") { seeds, firstSeed, hours, only, except, vary, measured };
        command.SetAction(parsed =>
        {
            bool Wants(string name) =>
                (parsed.GetValue(only) is not [_, ..] wanted || wanted.Contains(name))
                && parsed.GetValue(except)?.Contains(name) != true;

            var variants = parsed.GetResult(vary) is null ? [Variant.AsBuilt] : Variant.Of(parsed.GetValue(vary) ?? []);
            var trials = Enumerable.Range(parsed.GetValue(firstSeed), parsed.GetValue(seeds))
                .SelectMany(seed => ModelledTrials(seed, parsed.GetValue(hours), Wants));
            var runs = TrialResult.Of(trials, variants);
            var recordings = TrialResult.Of(MeasuredTrials.In(parsed.GetValue(measured)), variants);
            PrintScores(runs, recordings);
            if (variants.Count > 1)
                PrintVariants(variants, runs, recordings);
        });
        Environment.ExitCode = command.Parse(arguments).Invoke();
    }

    private static Option<string[]> Names(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrMore, AllowMultipleArgumentsPerToken = true };

    private static IEnumerable<Trial> ModelledTrials(int seed, double hours, Func<string, bool> wants)
    {
        static string NameOf(string name, double scanSeconds) =>
            scanSeconds == 1 ? name : Invariant($"{name}/{scanSeconds}");
        bool Wants(string name, double scanSeconds) => wants(NameOf(name, scanSeconds));

        // The largest come first, so that all cores are busy to the end.
        return FieldScenarios.InFleets(seed, hours, Wants).Reverse()
            .Concat(Scenarios.ForAlarms(seed, hours).Where(trial => wants(trial.Name)))
            .Concat(FieldScenarios.InField(seed, hours, Wants))
            .Select(trial => trial with { Name = NameOf(trial.Name, trial.ScanSeconds) });
    }

    private static void PrintScores(IReadOnlyList<TrialResult> runs, IReadOnlyList<TrialResult> recordings)
    {
        string[] header =
        [
            "Record", "Found", "95% bounds", "False", "A day (at most)", "Alarms each",
            "Delay", "Clear", "Named", "Kind", "MW off",
        ];
        var rows = runs.GroupBy(run => run.Trial.Name).Select(record => Row(record.Key, ScoreOf(record, variant: 0)));
        TextTable.Write(Console.Out, header, [.. rows, Row("all", ScoreOf(runs, variant: 0))]);
        foreach (var recording in recordings)
            Console.WriteLine($"{recording.Trial.Name}: {recording.Alarms[0].Count} alarms");
    }

    private static string[] Row(string name, Score score)
    {
        static string Cell(double value, string format) => double.IsFinite(value) ? value.ToString(format, null) : "";

        // Clopper and Pearson's bounds on a share, and Garwood's on a rate.
        var missed = score.Episodes - score.Found;
        var least = score.Found == 0 ? 0 : Beta.InvCDF(score.Found, missed + 1, Tail);
        var most = missed == 0 ? 1 : Beta.InvCDF(score.Found + 1, missed, 1 - Tail);
        var mostFalse = Gamma.InvCDF(score.FalseAlarms + 1, score.Days, 1 - Tail);
        return
        [
            name,
            score.Episodes > 0 ? $"{score.Found} of {score.Episodes}" : "",
            score.Episodes > 0 ? $"{least:0.0%} to {most:0.0%}" : "",
            $"{score.FalseAlarms}",
            $"{score.FalseAlarmsPerDay:0.0} ({mostFalse:0.0})",
            Cell(1 + (double)score.Repeats / score.Found, "0.00"),
            Cell(score.MedianDelaySeconds, "0 s"),
            Cell(score.MedianClearSeconds, "0 s"),
            Cell(score.SubstationsExact, "0%"),
            Cell(score.KindRight, "0%"),
            Cell(score.MedianSwingError, "0%"),
        ];
    }

    private static void PrintVariants(
        IReadOnlyList<Variant> variants, IReadOnlyList<TrialResult> runs, IReadOnlyList<TrialResult> recordings)
    {
        Func<Score, int>[] counts =
        [
            score => score.Episodes - score.Found, score => score.FalseAlarms, score => score.Repeats,
            score => score.Misnamed, score => score.WrongKinds,
        ];

        // The same records are run each time, so the noise in a total is that of the changes in each record.
        string Cell(int variant, Func<Score, int> count)
        {
            var changes = runs.Select(run => count(ScoreOf([run], variant)) - count(ScoreOf([run], 0))).ToList();
            var isBeyondNoise = Math.Abs(changes.Sum()) > 2 * Math.Sqrt(changes.Sum(Math.Abs));
            return variant == 0 ? $"{count(ScoreOf(runs, 0))}" : $"{changes.Sum():+0;-0;0}{(isBeyondNoise ? " *" : "")}";
        }

        string[] Row(Variant variant, int index)
        {
            var score = ScoreOf(runs, index);
            return
            [
                variant.Name, .. counts.Select(count => Cell(index, count)),
                $"{score.MedianDelaySeconds:0} s", $"{score.MedianClearSeconds:0} s",
                $"{recordings.Sum(run => run.Alarms[index].Count)}",
            ];
        }

        Console.WriteLine();
        string[] header = ["Variant", "Missed", "False", "Repeats", "Misnamed", "Wrong kind", "Delay", "Clear", "Measured"];
        TextTable.Write(Console.Out, header, [.. variants.Select(Row)]);
        Console.WriteLine("* The change is more than twice its standard error.");
    }

    private static Score ScoreOf(IEnumerable<TrialResult> runs, int variant) =>
        Score.Of(runs.Select(run => (run.Trial, run.Alarms[variant])));
}
