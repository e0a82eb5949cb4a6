namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>Learns how many scans pass between a tag's updates, from the times at which its value changes.</summary>
/// <param name="mostScans">Longer waits are put down to a deadband, which an added pattern would get through.</param>
internal sealed class UpdateRate(int mostScans)
{
    /// <summary>An update may repeat the last value, so the shorter waits tell the rate.</summary>
    private const double ShortShare = 0.2;

    private readonly int[] _waits = new int[mostScans + 1];
    private double _last;
    private int _wait;

    public int Scans
    {
        get
        {
            var wanted = ShortShare * _waits.Sum();
            return Enumerable.Range(1, mostScans).First(scans => _waits.Take(scans + 1).Sum() >= wanted);
        }
    }

    public void Add(double power)
    {
        _wait++;
        if (double.IsNaN(power) || power == _last)
            return;
        if (_wait <= mostScans)
            _waits[_wait]++;
        _last = power;
        _wait = 0;
    }
}
