using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>
/// Decides for how long each value in one tag's history stood. Where we saw the tag ourselves, the history is held
/// against that, since a source may keep only some of the values that it has had.
/// </summary>
internal sealed class TagFiller
{
    /// <summary>A history may keep single precision.</summary>
    private const double Precision = 1e-6;

    /// <summary>One value that the history lacks may be chance.</summary>
    private const int FewestLacking = 2;

    /// <summary>An older value of a tag in local time may be one that was stamped in another zone.</summary>
    private static readonly TimeSpan LongestHoldInLocalTime = TimeSpan.FromMinutes(7);

    private readonly ScanBlock _block;
    private readonly PastTag _tag;
    private readonly PastValues _values;
    private readonly SignsOfLife _signsOfLife;

    /// <summary>The values that cannot have stood until the next, because we saw the tag with another.</summary>
    private readonly HashSet<int> _contradicted = [];

    /// <summary>The age at which a value of this history has been seen to be out of date.</summary>
    private readonly TimeSpan _staleAfter = TimeSpan.MaxValue;
    private readonly bool _wasSeenResting;

    public TagFiller(ScanBlock block, PastTag tag, PastValues values, SignsOfLife signsOfLife)
    {
        _block = block;
        _tag = tag;
        _values = values;
        _signsOfLife = signsOfLife;

        var lacking = new Dictionary<double, TimeSpan>();
        for (var scan = 0; scan < block.Count; scan++)
        {
            var seen = block.SeenValueOf(scan, tag.Position);
            var index = PastValues.IndexAt(values.Times, block.TimeOf(scan));
            if (Unknown.Is(seen) || index < 0)
                continue;
            var age = block.TimeOf(scan) - values.Times[index];
            if (Has(index, seen))
            {
                _wasSeenResting |= double.IsFinite(seen) && age >= PastValues.OffBeat * values.UsualSpacing;
                continue;
            }

            // A value next to it only shows that a sample came late.
            var isLast = index + 1 == values.Count;
            if (Has(index - 1, seen) || (!isLast && Has(index + 1, seen)))
                continue;
            _contradicted.Add(index);

            // The newest value may not have been stored yet.
            if (double.IsFinite(seen) && !isLast)
                lacking.TryAdd(seen, age);
        }

        if (lacking.Count >= FewestLacking)
            _staleAfter = lacking.Values.Min();
    }

    public void Fill(int[] scans)
    {
        foreach (var scan in scans)
        {
            var time = _block.TimeOf(scan);
            var index = PastValues.IndexAt(_values.Times, time);
            if (index >= 0 && (_values.Times[index] == time || Stands(index, time)))
                _block.Fill(scan, _tag.Position, _values[index]);
        }
    }

    private bool Has(int index, double value) => index >= 0
        && (_values[index].Equals(value) || Math.Abs(_values[index] - value) <= Precision * Math.Abs(value));

    private bool Stands(int index, DateTime time)
    {
        var since = _values.Times[index];
        var isLast = index + 1 == _values.Count;
        var held = (isLast ? time : _values.Times[index + 1]) - since;
        if (_contradicted.Contains(index) || time - since >= _staleAfter)
            return false;
        if (_tag.IsInLocalTime && held > LongestHoldInLocalTime)
            return false;
        if (isLast && !Has(index, _tag.Newest))
            return _values.IsRegular && held < _values.UsualSpacing;

        // A tag that keeps its beat and never has a value twice has not skipped a beat for standing still.
        var neverRests = _values.IsRegular && !_values.HasRepeats && !_wasSeenResting;
        if (held <= (neverRests ? PastValues.OffBeat : PastValues.UsualSpacingsHeld) * _values.UsualSpacing)
            return true;

        // A longer pause is a steady load only in a tag that is recorded on change, while others go on.
        var isStillTheSame = isLast || Has(index + 1, _values[index]);
        return !_values.IsRegular && _signsOfLife.Cover(isStillTheSame ? time : since, time);
    }
}
