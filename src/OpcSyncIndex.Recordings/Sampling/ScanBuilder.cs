using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Turns stamps into scans of the <paramref name="live"/> channels.</summary>
internal sealed class ScanBuilder(Cadence cadence, int[] live, int channels)
{
    private readonly int[] _positions = [.. Enumerable.Range(0, channels).Select(channel => Array.IndexOf(live, channel))];

    public IEnumerable<RecordedScan> Build(IEnumerable<Stamp> stamps, CancellationToken cancellation) =>
        cadence.IsRegular ? OwnStamps(stamps, cancellation) : Aligned(stamps, cancellation);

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

    private IEnumerable<RecordedScan> Aligned(IEnumerable<Stamp> stamps, CancellationToken cancellation)
    {
        var options = new AlignerOptions { ScanSeconds = cadence.Period.TotalSeconds };
        var aligner = new ScanAligner(live.Length, options);
        var powers = new double[live.Length];
        var previous = 0L;
        foreach (var stamp in stamps)
        {
            cancellation.ThrowIfCancellationRequested();
            var interrupted = stamp.Ticks - previous > Survey.Outage;
            while (aligner.TryTakeThrough(new DateTime(interrupted ? previous : stamp.Ticks - 1), out var time, powers))
                yield return new RecordedScan(time, powers);
            if (interrupted)
                aligner = new ScanAligner(live.Length, options);
            previous = stamp.Ticks;
            foreach (var channel in stamp.Channels)
            {
                if (Takes(stamp, channel, out var value))
                    aligner.Add(_positions[channel], new DateTime(stamp.Ticks), value);
            }
        }
        while (aligner.TryTakeThrough(new DateTime(previous), out var time, powers))
            yield return new RecordedScan(time, powers);
    }

    private bool Takes(Stamp stamp, int channel, out double value)
    {
        var empty = stamp.Values[channel] == Sample.Empty;
        value = empty ? double.NaN : stamp.Values[channel];
        return _positions[channel] >= 0 && !(empty && cadence.HoldsEmptyCells);
    }
}
