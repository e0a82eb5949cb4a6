namespace OpcSyncIndex.Detection;

/// <summary>
/// Finds tags whose surprises repeat those of others at a steady delay. It examines one tag at a time against all the others, and reports
/// a delay once it has found it three times running, in separate scans. A delay shows only while the loads have something in common.
/// </summary>
internal sealed class LagWatch(int tags, double scanSeconds, TagHistory surprises, CopyWatch copies)
{
    private const int Reach = 20, Shifts = 2 * Reach + 1, ShortWindow = 40, LongWindow = TagHistory.Scans - 2 * Reach, RoundScans = 24;
    private const int SightingsToReport = 3;

    /// <summary>A shift that matches this well, against the best, leaves the delay in doubt. No delay gets the benefit of that doubt.</summary>
    private const float Rival = 0.7f;

    private readonly int _stride = surprises.Blocks * TagHistory.Lanes;
    private readonly int _interval = Math.Max(1, RoundScans / tags);
    private readonly long _expiryScans = (long)(86400 / scanSeconds);
    private readonly double _threshold = Math.Log(Shifts * tags) + 6;
    private readonly Tag[] _tags = new Tag[tags];
    private readonly float[] _pattern = new float[LongWindow];
    private readonly float[] _products = new float[Shifts * surprises.Blocks * TagHistory.Lanes];
    private long _scans;

    /// <summary>Counts the reports that came, changed or went.</summary>
    public int Revision { get; private set; }

    /// <summary>The tag that this one lags, and by how many scans; negative when it leads.</summary>
    public (int Other, int Scans)? ReportedLag(int tag) => _tags[tag].Reported != 0 ? (_tags[tag].Other, _tags[tag].Reported) : null;

    public void Survey()
    {
        if (++_scans % _interval != 0)
            return;
        var turn = _scans / _interval;
        var examined = (int)(turn % tags);
        ref var tag = ref _tags[examined];
        if (tag.Reported != 0 && (_scans - tag.FoundAt > _expiryScans || copies.IsCopy(examined)))
            (tag, Revision) = (default, Revision + 1);

        var window = turn / tags % 4 == 3 ? LongWindow : ShortWindow;
        if (_scans - tag.FoundAt < window || Examine(examined, window) is not var (other, lag))
            return;
        tag.Sightings = lag == tag.Found && _scans - tag.FoundAt < _expiryScans ? Math.Min(tag.Sightings + 1, SightingsToReport) : 1;
        (tag.Found, tag.FoundAt) = (lag, _scans);
        if (tag.Sightings == SightingsToReport && lag != tag.Reported)
            (tag.Reported, tag.Other, Revision) = (lag, other, Revision + 1);
    }

    public void Transfer(StateCodec state)
    {
        state.Values<Tag>(_tags);
        state.Value(ref _scans);
    }

    /// <summary>The delay that most of the tag's partners agree on. The larger party is taken to be on time, and of two equal ones the earlier.</summary>
    private (int Other, int Lag)? Examine(int tag, int window)
    {
        var pattern = _pattern.AsSpan(0, window);
        var (mean, norm, samples) = Moments(tag, Reach, window);
        if (samples < 8)
            return null;
        for (var age = 0; age < window; age++)
            pattern[age] = (surprises[tag, Reach + age] - mean) / norm;
        for (var shift = 0; shift < Shifts; shift++)
            surprises.Project(pattern, shift, _products.AsSpan(shift * _stride));

        Span<int> votes = stackalloc int[Shifts], witnesses = stackalloc int[Shifts];
        for (var other = tags - 1; other >= 0; other--)
        {
            if (other != tag && BestShift(other, window, samples) is { } shift)
                (votes[shift], witnesses[shift]) = (votes[shift] + 1, other);
        }
        var (chosen, most) = (Reach, votes[Reach] + 1);
        for (var shift = 0; shift < Shifts; shift++)
        {
            if (shift != Reach && (votes[shift] > most || (votes[shift] == most && shift > Reach)))
                (chosen, most) = (shift, votes[shift]);
        }
        return votes[chosen] > 0 ? (witnesses[chosen], chosen - Reach) : null;
    }

    /// <summary>The one shift at which the other tag matches the pattern. A periodic load matches at several, and so at none.</summary>
    private int? BestShift(int other, int window, float samples)
    {
        var best = 0;
        for (var shift = 1; shift < Shifts; shift++)
            best = _products[shift * _stride + other] > _products[best * _stride + other] ? shift : best;
        var rival = Rival * _products[best * _stride + other];
        best = _products[Reach * _stride + other] > rival ? Reach : best;
        for (var shift = 0; shift < Shifts && best != Reach; shift++)
        {
            if (Math.Abs(shift - best) > 1 && _products[shift * _stride + other] > rival)
                return null;
        }
        var peak = _products[best * _stride + other];
        var (_, norm, otherSamples) = Moments(other, best, window);
        return peak > 0 && CorrelationTest.Nats(Math.Min(1, peak / norm), Math.Min(samples, otherSamples)) > _threshold ? best : null;
    }

    private (float Mean, float Norm, float Samples) Moments(int tag, int firstAge, int window)
    {
        float mean = 0, squares = 0, fourths = 0;
        for (var age = firstAge; age < firstAge + window; age++)
            mean += surprises[tag, age];
        mean /= window;
        for (var age = firstAge; age < firstAge + window; age++)
        {
            var square = (surprises[tag, age] - mean) * (surprises[tag, age] - mean);
            (squares, fourths) = (squares + square, fourths + square * square);
        }
        return (mean, MathF.Sqrt(squares), squares > 1e-6f ? Math.Min(window, 3 * squares * squares / fourths - 2) : 0);
    }

    private struct Tag
    {
        public long FoundAt;
        public int Found, Sightings, Reported, Other;
    }
}
