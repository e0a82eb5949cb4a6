namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Turns stamps into scans of the <paramref name="live"/> channels.</summary>
internal sealed class ScanBuilder(Cadence cadence, int[] live, int channels)
{
    private readonly int[] _positions = [.. Enumerable.Range(0, channels).Select(channel => Array.IndexOf(live, channel))];

    public IEnumerable<RecordedScan> Build(IEnumerable<Stamp> stamps, CancellationToken cancellation) =>
        OwnStamps(stamps, cancellation);

    private IEnumerable<RecordedScan> OwnStamps(IEnumerable<Stamp> stamps, CancellationToken cancellation)
    {
        var (held, powers) = (new double[live.Length], new double[live.Length]);
        var previous = 0L;
        foreach (var stamp in stamps)
        {
            cancellation.ThrowIfCancellationRequested();
            if (stamp.Ticks - previous > Survey.Outage)
                Array.Fill(held, double.NaN);
            previous = stamp.Ticks;
            foreach (var channel in stamp.Channels)
            {
                if (Takes(stamp, channel, out var value))
                    held[_positions[channel]] = value;
            }
            held.CopyTo(powers, 0);
            yield return new RecordedScan(new DateTime(stamp.Ticks, DateTimeKind.Utc), powers);
        }
    }

    private bool Takes(Stamp stamp, int channel, out double value)
    {
        var empty = stamp.Values[channel] == Sample.Empty;
        value = empty ? double.NaN : stamp.Values[channel];
        return _positions[channel] >= 0 && !(empty && cadence.HoldsEmptyCells);
    }
}
