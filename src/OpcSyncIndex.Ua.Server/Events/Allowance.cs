namespace OpcSyncIndex.Ua.Server;

/// <summary>Lets so many things through in each span of time, and counts the rest. Used under the server's lock.</summary>
/// <param name="summarize">Told how many were left out, once their span has ended.</param>
internal sealed class Allowance(int most, TimeSpan span, TimeProvider time, Action<int> summarize)
{
    private long _spanStart = time.GetTimestamp();
    private int _asked;

    public bool TryTake()
    {
        EndSpanIfDue();
        if (_asked == 0)
            _spanStart = time.GetTimestamp();
        _asked++;
        return _asked <= most;
    }

    public void EndSpanIfDue()
    {
        if (time.GetElapsedTime(_spanStart) <= span)
            return;
        if (_asked > most)
            summarize(_asked - most);
        _asked = 0;
    }
}
