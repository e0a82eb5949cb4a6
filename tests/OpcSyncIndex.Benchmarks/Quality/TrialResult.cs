using System.Collections.Concurrent;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Evaluation;
using OpcSyncIndex.Evaluation.Alarms;

namespace OpcSyncIndex.Benchmarks.Quality;

/// <summary>The alarms of each variant on one record.</summary>
internal sealed record TrialResult(Trial Trial, IReadOnlyList<IReadOnlyList<Period>> Alarms)
{
    /// <summary>Runs the records on all cores, and keeps their order.</summary>
    public static IReadOnlyList<TrialResult> Of(IEnumerable<Trial> trials, IReadOnlyList<Variant> variants) =>
    [
        .. Partitioner.Create(trials, EnumerablePartitionerOptions.NoBuffering).AsParallel().AsOrdered().Select(trial =>
        {
            var scans = trial.Read().Select(scan => (scan.Time, Powers: scan.Powers.ToArray())).ToList();
            return new TrialResult(trial, [.. variants.Select(variant => Run(trial, scans, variant.Tuning))]);
        }),
    ];

    /// <summary>The confirmed alarm alone, since the index has no part in it.</summary>
    private static IReadOnlyList<Period> Run(Trial trial, List<(DateTime Time, double[] Powers)> scans, Tuning tuning)
    {
        var ledger = new EpisodeLedger(trial.Substations);
        var options = new DetectorOptions { ScanSeconds = trial.ScanSeconds };
        var confirmer = new Confirmer(trial.Substations.Count, options, tuning, ledger);
        foreach (var (time, powers) in scans)
            confirmer.Add(time, powers);
        return [.. ledger.Ended.Concat(ledger.Open).OrderBy(episode => episode.Start).Select(AlarmLog.PeriodOf)];
    }
}
