using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>
/// The scans for which any of a source's tags has a value in its history. A history does not say when it was not being
/// kept, so a pause in all of them is taken for that.
/// </summary>
internal sealed class SignsOfLife
{
    private readonly DateTime[] _times;

    /// <summary>For each of the times, where the unbroken run of signs that it belongs to began.</summary>
    private readonly DateTime[] _runStarts;
    private readonly TimeSpan _longestPause;
    private readonly DateTime _readFrom;

    /// <param name="readFrom">Where the histories were read from. Nothing is known of pauses before.</param>
    public SignsOfLife(IEnumerable<PastValues> tags, TimeSpan period, DateTime readFrom)
    {
        var scans = tags.SelectMany(tag => tag.Times).Select(time => Times.ScanAtOrAfter(time, period));
        _times = [.. scans.Distinct().Order()];
        _longestPause = PastValues.UsualSpacingsHeld * PastValues.UsualSpacingOf(_times);
        _readFrom = readFrom;
        _runStarts = [.. _times];
        for (var index = 1; index < _times.Length; index++)
        {
            if (_times[index] - _times[index - 1] <= _longestPause)
                _runStarts[index] = _runStarts[index - 1];
        }
    }

    public bool AreAny => _longestPause > TimeSpan.Zero;

    /// <summary>Whether the history was being kept all the way from one time to another.</summary>
    public bool Cover(DateTime since, DateTime time)
    {
        var index = PastValues.IndexAt(_times, time);
        if (index < 0 || !AreAny || _runStarts[index] > Times.Max(since, _readFrom) + _longestPause)
            return false;
        return _times[index] == time || (index + 1 < _times.Length && _runStarts[index + 1] == _runStarts[index]);
    }
}
