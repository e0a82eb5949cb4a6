using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Timing;

/// <summary>Finds the scan at which a group's values first change. Until then they may be mere placeholders.</summary>
internal sealed class FirstChange(int tags, TimeSpan period)
{
    private readonly DateTime[] _initialScans = new DateTime[tags];
    private readonly double[] _initialValues = new double[tags];

    /// <summary>Null until a value has changed.</summary>
    public DateTime? Scan { get; private set; }

    /// <summary>The initial values, if all are stamped for the scan before, and so are a first row of data.</summary>
    public double[]? RowBefore =>
        Array.TrueForAll(_initialScans, scan => scan == Scan - period) ? _initialValues : null;

    /// <param name="shift">What the time line adds to the tag's times.</param>
    public void Observe(InputTag tag, in Sample sample, TimeSpan shift)
    {
        if (!double.IsFinite(sample.Value))
        {
            _initialScans[tag.Position] = default;
            return;
        }

        if (sample.Kind == SampleKind.Initial && sample.Stamp != default && Scan is null)
        {
            _initialScans[tag.Position] = Times.ScanAtOrAfter(sample.Stamp + shift, period);
            _initialValues[tag.Position] = sample.Value;
        }
        else if (sample.Kind is SampleKind.Stamped or SampleKind.Fallback && !(Scan <= sample.Time + shift))
        {
            Scan = Times.ScanAtOrAfter(sample.Time + shift, period);
        }
    }
}
