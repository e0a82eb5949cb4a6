namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>All the samples that share one time. Of a channel's repeats, the last counts.</summary>
internal sealed class Stamp(int channels)
{
    private readonly bool[] _present = new bool[channels];

    public long Ticks { get; private set; }

    /// <summary>The channels that have a sample at this time.</summary>
    public List<int> Channels { get; } = [];

    public double[] Values { get; } = new double[channels];

    /// <summary>The channel of each sample that repeats another, and whether its value differs.</summary>
    public List<(int Channel, bool Differs)> Repeats { get; } = [];

    /// <summary>Groups neighbouring samples. The one instance is filled again for each time.</summary>
    public static IEnumerable<Stamp> Group(IEnumerable<Sample> samples, int channels)
    {
        var stamp = new Stamp(channels);
        foreach (var sample in samples)
        {
            if (sample.Ticks != stamp.Ticks && stamp.Channels.Count > 0)
            {
                yield return stamp;
                stamp.Clear();
            }
            stamp.Add(sample);
        }
        if (stamp.Channels.Count > 0)
            yield return stamp;
    }

    private void Add(Sample sample)
    {
        Ticks = sample.Ticks;
        ref var value = ref Values[sample.Channel];
        if (!_present[sample.Channel])
        {
            _present[sample.Channel] = true;
            Channels.Add(sample.Channel);
        }
        else if (sample.Value == Sample.Empty)
        {
            return;
        }
        else if (value != Sample.Empty)
        {
            Repeats.Add((sample.Channel, !value.Equals(sample.Value)));
        }
        value = sample.Value;
    }

    private void Clear()
    {
        foreach (var channel in Channels)
            _present[channel] = false;
        Channels.Clear();
        Repeats.Clear();
    }
}
