namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Notices a subscription that sends its keep-alives but no longer its changes. It reads the tags that have long been
/// quiet. A steady load reads as it was reported, and is left alone.
/// </summary>
internal sealed class StaleWatch(MonitoredItems items, FeedOptions options, TimeProvider time)
{
    private const int LeastPatience = 2;
    private const int MostPatience = 64;
    private const int LooksBetweenChecks = 4;
    private const int MostReadInLook = 1000;

    /// <summary>A number that is further off than this share is stale, whatever deadband the server may have.</summary>
    private const double WidestDeadband = 0.01;

    /// <summary>A Read may give another precision than the subscription.</summary>
    private const double Precision = 1e-6;

    private static readonly TimeSpan LongestLook = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Forgiven = TimeSpan.FromHours(1);

    /// <summary>
    /// The quiet looks after which a tag is read. It doubles with each rebuild, so that a server with a wide deadband
    /// is not interrupted all the time.
    /// </summary>
    private int _patience = LeastPatience;

    private long _rebuiltAt;

    /// <summary>Runs until it is stopped.</summary>
    public async Task RunAsync(
        ClientSession session, Action<Subscription, UaException> rebuild, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(options.TagRetry < LongestLook ? options.TagRetry : LongestLook, time, cancellation);
            var suspects = await DifferingAsync(session, Look(), cancellation);
            if (suspects.Count == 0)
                continue;

            // The change may be on its way, or have come and gone between two of the server's samples.
            var underWay = suspects.Max(item => item.Sampling + item.Subscription.LongestQuiet);
            await Task.Delay(underWay, time, cancellation);
            var stale = await DifferingAsync(session, suspects.FindAll(IsQuiet), cancellation);
            if (stale.Count == 0)
                continue;

            _patience = Math.Min(2 * _patience, MostPatience);
            _rebuiltAt = time.GetTimestamp();
            foreach (var item in stale.DistinctBy(item => item.Subscription))
            {
                var node = PeerText.Printable(item.Tag.Node.ToString());
                rebuild(item.Subscription, new StaleValuesException($"The server has not reported a change of {node}"));
            }
        }
    }

    private static bool Differs(MonitoredTag item, DataValue read)
    {
        var reported = item.Latest;

        // Any other Bad status may be about the Read, and not about the point.
        if (read.Status.IsBad)
        {
            return !reported.Status.IsBad && read.Status.Code is StatusCode.BadNoCommunication
                or StatusCode.BadNotConnected or StatusCode.BadDeviceFailure or StatusCode.BadSensorFailure
                or StatusCode.BadOutOfService;
        }

        if (read.Status.IsGood != reported.Status.IsGood)
            return true;
        if (!read.Value.TryGetNumber(out var now) || !reported.Value.TryGetNumber(out var before))
            return !AreSame(read.Value, reported.Value);
        if (!double.IsFinite(now) || !double.IsFinite(before))
            return !now.Equals(before);
        var size = Math.Abs(before);
        var deadband = Math.Min(item.SmallestChange, WidestDeadband * size);
        return Math.Abs(now - before) > Math.Max(Precision * size, deadband);
    }

    /// <summary>A structure that we cannot look into gives no number, so a change in it does not matter.</summary>
    private static bool AreSame(Variant one, Variant other) => (one.Value, other.Value) switch
    {
        (DecodedStructure these, DecodedStructure those) =>
            AreSame(these.Fields.Select(field => field.Value), those.Fields.Select(field => field.Value)),
        (Variant[] these, Variant[] those) => AreSame(these, those),
        (IStructure, IStructure) => true,
        _ => one == other,
    };

    private static bool AreSame(IEnumerable<Variant> these, IEnumerable<Variant> those) =>
        these.Count() == those.Count() && these.Zip(those).All(pair => AreSame(pair.First, pair.Second));

    private bool IsQuiet(MonitoredTag item) => item.QuietLooks > 0 && items.Subscriptions.Contains(item.Subscription);

    /// <summary>The items that are due to be read, those first that have waited longest.</summary>
    private List<MonitoredTag> Look()
    {
        if (time.GetElapsedTime(_rebuiltAt) > Forgiven)
            _patience = LeastPatience;

        var due = new List<MonitoredTag>();
        foreach (var item in items.All.Where(item => item.HasReported))
        {
            item.QuietLooks++;
            var wasJustRead = item.LooksAtCheck > 0 && item.QuietLooks - item.LooksAtCheck < LooksBetweenChecks;
            if (item.QuietLooks >= _patience && !wasJustRead)
                due.Add(item);
        }

        return [.. due.OrderByDescending(item => item.QuietLooks - item.LooksAtCheck).Take(MostReadInLook)];
    }

    private async Task<List<MonitoredTag>> DifferingAsync(
        ClientSession session, List<MonitoredTag> quiet, CancellationToken cancellation)
    {
        var differing = new List<MonitoredTag>();
        try
        {
            var values = await session.ReadValuesAsync(quiet.Select(item => item.Node), cancellation);
            foreach (var (item, value) in quiet.Zip(values))
            {
                var read = await session.Structures.DecodeAsync(item.Node, value, cancellation);
                if (IsQuiet(item) && Differs(item, read))
                    differing.Add(item);
                else
                    item.LooksAtCheck = item.QuietLooks;
            }
        }
        catch (UaException)
        {
            // A server that does not answer is the watchdog's to judge.
        }

        return differing;
    }
}
