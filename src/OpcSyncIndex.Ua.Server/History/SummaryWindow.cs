namespace OpcSyncIndex.Ua.Server;

/// <summary>Finds a variable's summaries with few queries, by keeping one block of them.</summary>
/// <param name="last">None that starts later is wanted.</param>
internal sealed class SummaryWindow(IValueHistory history, DateTime last)
{
    private const int BlockSize = 128;

    private ValueSummary[] _block = [];

    // The block answers for the times from the one to the other.
    private DateTime _from = DateTime.MaxValue;
    private DateTime _through;

    /// <summary>The first that starts at or after a time.</summary>
    public ValueSummary? From(DateTime time) => Array.Find(BlockAt(time), summary => summary.Start >= time);

    public ValueSummary? EndingAt(DateTime time) => Array.Find(BlockAt(time), summary => summary.End == time);

    private ValueSummary[] BlockAt(DateTime time)
    {
        if (time < _from || time > _through)
        {
            _block = [.. history.ReadSummaries(time, last).Take(BlockSize)];
            _from = time;
            _through = _block.Length < BlockSize ? DateTime.MaxValue : _block[^1].Start;
        }

        return _block;
    }
}
