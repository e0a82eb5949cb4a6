using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Backfill;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>A detector that goes on from an earlier run.</summary>
/// <param name="Detector">As of the last stored scan, which may be a partner's; null if none can.</param>
/// <param name="BeforeGap">Where the scans begin that may have to be filled.</param>
internal sealed record ResumedDetector(Detector? Detector, Checkpoint BeforeGap);

/// <summary>
/// What earlier runs left for a group. "Cannot be read" is never taken for "nothing saved". Its reads block, so no
/// lock may be held for them.
/// </summary>
internal static class SavedGroup
{
    private const int MostScansLookedBack = 10_000;
    private static readonly DateTime FarFuture = new(9000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>The saved states of its alarms, by their paths; null if they cannot be read.</summary>
    public static Dictionary<string, AlarmState>? ReadAlarms(string group, IArchiveReads archive)
    {
        var states = new Dictionary<string, AlarmState>();
        try
        {
            foreach (var path in GroupAlarms.PathsOf(group))
            {
                if (archive.Load(StateKind.Alarm, path) is { } saved && AlarmStateCodec.FromBytes(saved) is { } state)
                    states[path] = state;
            }

            return states;
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>What it had learned: empty if nothing, and null if that cannot be read.</summary>
    public static byte[]? ReadLearned(string group, IArchiveReads archive)
    {
        try
        {
            return archive.LoadBest(StateKind.Learned, group) ?? [];
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>A detector's state as it is saved: after a hash of what the inputs meant when it learned.</summary>
    public static byte[] Labelled(GroupSettings group, byte[] state) => [.. LabelOf(group), .. state];

    /// <summary>Null if the state is of no use under these settings.</summary>
    public static Detector? Restore(GroupSettings group, byte[] learned, ILogger logger)
    {
        if (learned.Length == 0)
            return null;
        var detector = GroupParts.NewDetector(group);
        var label = LabelOf(group);

        // Releases before 3.0 saved no label. Under another label than ours, the detector refuses the bytes.
        if (!detector.TryRestoreState(learned.AsSpan(learned.AsSpan().StartsWith(label) ? label.Length : 0)))
            logger.StateUnusable(group.Name);
        return detector.LastScanTime is null ? null : detector;
    }

    /// <summary>Restores what was learned, and brings it up to the last stored scan.</summary>
    public static ResumedDetector Resume(
        GroupSettings group, byte[] learned, OutageList outages, HistoryReader history, ILogger logger)
    {
        if (Restore(group, learned, logger) is not { LastScanTime: { } saved } detector)
            return new ResumedDetector(null, new Checkpoint(null, LastWholeScan(group.Name, FarFuture, history)));
        detector.Outages = outages.InScans;
        var period = Times.PeriodOf(group);
        Checkpoint? beforeGap = null;
        try
        {
            foreach (var (time, values) in InputMeanings.StoredPowers(history, group, saved + Times.Instant, FarFuture))
            {
                var power = Array.ConvertAll(values, value => value.HasValue ? value.Number : double.NaN);
                if (!power.Any(double.IsFinite))
                    continue;
                if (time - period != detector.LastScanTime || power.Any(double.IsNaN))
                    beforeGap ??= Checkpoint.Of(detector);
                detector.Process(time, power);
            }
        }
        catch (IOException error)
        {
            logger.PastUnreadable(group.Name, error.Message);
        }

        logger.Resumed(group.Name, detector.LastScanTime);
        return new ResumedDetector(detector, beforeGap ?? Checkpoint.Of(detector));
    }

    /// <summary>The time before any gap that an earlier run may have left unfilled; null with no scans.</summary>
    public static DateTime? LastWholeScan(string group, DateTime before, HistoryReader history)
    {
        try
        {
            var newestFirst = history.Scans(group, [nameof(ScanResult.AggregatePower)], before, Times.LongAgo);
            DateTime? last = null;
            var whole = 0;
            foreach (var (time, values) in newestFirst.Take(MostScansLookedBack))
            {
                whole = values[0].Quality == TagQuality.Good ? whole + 1 : 0;
                if (whole <= 1)
                    last = time - Times.Instant;
                if (whole > Gap.MostLiveScans)
                    break;
            }

            return last;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public static byte[] LabelOf(GroupSettings group) =>
        SHA256.HashData(Encoding.UTF8.GetBytes(InputMeanings.ColumnOf(group)));
}

/// <summary>All that a group starts with. See <see cref="SavedGroup"/> for what null means.</summary>
internal sealed record GroupStart(
    Dictionary<string, AlarmState>? Alarms, bool IsLearnedUnread, ResumedDetector Resumed, StoredEnds Ends)
{
    public required OutageList? Outages { get; init; }

    public static GroupStart Read(GroupSettings group, IArchive archive, IArchiveReads reads, ILogger logger)
    {
        var alarms = SavedGroup.ReadAlarms(group.Name, reads);
        var learned = SavedGroup.ReadLearned(group.Name, reads);
        if (alarms is null || learned is null)
            logger.SavedUnreadable(group.Name);
        var outages = GroupOutages.Read(group.Name, reads);
        var resumed = SavedGroup.Resume(group, learned ?? [], outages ?? OutageList.Empty, reads.Reader, logger);
        var ends = StoredEnds.OfGroup(group.Name, archive, reads.Reader);
        return new GroupStart(alarms, learned is null, resumed, ends) { Outages = outages };
    }
}
