using System.Numerics;

namespace OpcSyncIndex.Detection;

/// <summary>Takes the moving mean off each tag, and learns the deviation that standardizes it.</summary>
internal sealed class Detrender(int tags, DetectorOptions options)
{
    private readonly int _stride = Kernels.Stride(tags);
    private readonly double[] _history = new double[options.DetrendScans * Kernels.Stride(tags)];
    private readonly double[] _held = new double[Kernels.Stride(tags)];
    private readonly Tag[] _tags = new Tag[tags];
    private int _row;

    /// <summary>The newest detrended values in MW; zero for a bad tag.</summary>
    public double[] Detrended { get; } = new double[Kernels.Stride(tags)];

    /// <summary>One over each tag's deviation; zero for a tag that is left out of this scan.</summary>
    public double[] Weights { get; } = new double[Kernels.Stride(tags)];

    /// <summary>How many tags have a weight.</summary>
    public int Included { get; private set; }

    /// <summary>Whether a value from before some tag's gap still bears on the covariance window.</summary>
    public bool SpansGap { get; private set; }

    private int Reach => options.DetrendScans + options.WindowScans - 1;

    public void Interrupt()
    {
        foreach (ref var tag in _tags.AsSpan())
            tag.Run = 0;
    }

    public void Recalibrate()
    {
        foreach (ref var tag in _tags.AsSpan())
            tag = new Tag { Run = tag.Run, Seen = tag.Seen };
    }

    /// <summary>The tag's recent values no longer count, so it is no gap while it is away or when it returns.</summary>
    public void Retire(int tag) => _tags[tag] = _tags[tag] with { Run = 0, Seen = 0 };

    public void Add(ReadOnlySpan<double> power)
    {
        for (var i = 0; i < power.Length; i++)
        {
            ref var tag = ref _tags[i];
            if (double.IsNaN(power[i]))
            {
                tag.Run = 0;
                continue;
            }
            if (tag.Run == 0)
                Splice(i, power[i] - _held[i]);
            _held[i] = power[i];
            (tag.Run, tag.Seen) = (Math.Min(tag.Run + 1, Reach), Math.Min(tag.Seen + 1, Reach));
        }
        _held.CopyTo(_history.AsSpan(_row * _stride));
        _row = _row + 1 == options.DetrendScans ? 0 : _row + 1;
        SubtractMean();

        (Included, SpansGap) = (0, false);
        for (var i = 0; i < power.Length; i++)
        {
            ref var tag = ref _tags[i];
            if (tag.Run == 0)
                Detrended[i] = 0;
            else if (tag.Weight == 0 && tag.Seen >= options.DetrendScans)
                Learn(ref tag, Detrended[i]);
            Weights[i] = tag.Run > 0 && tag.Seen == Reach ? tag.Weight : 0;
            Included += Weights[i] > 0 ? 1 : 0;
            SpansGap |= tag.Run < tag.Seen;
        }
    }

    public void Transfer(StateCodec state)
    {
        state.Rows(_history, _tags.Length, _stride);
        state.Rows(_held, _tags.Length, _stride);
        foreach (ref var tag in _tags.AsSpan())
        {
            tag.Mean = state.Field(tag.Mean);
            tag.Squares = state.Field(tag.Squares);
            tag.Weight = state.Field(tag.Weight);
            tag.Run = state.Field(tag.Run);
            tag.Seen = state.Field(tag.Seen);
            tag.Count = state.Field(tag.Count);
            tag.WasFlat = state.Field(tag.WasFlat);
            state.SkipInFormat1(3);
        }
        _row = state.Count(_row, options.DetrendScans - 1);
    }

    /// <summary>
    /// Moves a tag's past to the level at which it returns, so that what it did unseen is not taken for a step.
    /// </summary>
    private void Splice(int tag, double shift)
    {
        var returned = _held[tag] + shift;
        for (var at = tag; at < _history.Length; at += _stride)
            _history[at] = returned + (_history[at] - _held[tag]);
    }

    /// <summary>Sums differences afresh at each scan: a flat tag gives exactly zero, and no rounding error builds up.</summary>
    private void SubtractMean()
    {
        Span<Vector<double>> history = _history.Vectors(), held = _held.Vectors(), detrended = Detrended.Vectors();
        for (var j = 0; j < held.Length; j++)
        {
            var (newest, sum) = (held[j], Vector<double>.Zero);
            for (var at = j; at < history.Length; at += held.Length)
                sum += newest - history[at];
            detrended[j] = sum / options.DetrendScans;
        }
    }

    private void Learn(ref Tag tag, double value)
    {
        if (tag.WasFlat && tag.Count == 0 && value == 0)
            return;
        var offset = value - tag.Mean;
        tag.Mean += offset / ++tag.Count;
        tag.Squares += offset * (value - tag.Mean);
        if (tag.Count < options.BaselineScans)
            return;
        var deviation = Math.Sqrt(tag.Squares / (tag.Count - 1));
        if (deviation > 1e-30 && deviation > 1e-9 * Math.Abs(tag.Mean))
            tag.Weight = 1 / deviation;
        else
            (tag.WasFlat, tag.Count, tag.Mean, tag.Squares) = (true, 0, 0, 0);
    }

    private struct Tag
    {
        public double Mean, Squares, Weight;
        public int Run, Seen, Count;
        public bool WasFlat;
    }
}
