namespace OpcSyncIndex.Reports;

/// <summary>How the summed load of some copies of a recording moves. A tag that leaves or returns is no move.</summary>
/// <param name="horizons">In scans.</param>
internal sealed class SummedMoves(ScanSpool spool, int[] horizons)
{
    public SizeHistogram[] Changes { get; } = [.. horizons.Select(_ => new SizeHistogram())];

    public Spectrum Spectrum { get; } = new(spool.Count, spool.ScanSeconds);

    public void Add(SlidCopy copy, bool addsSpectrum, CancellationToken cancellation)
    {
        var past = new double[horizons.Max() + 1];
        var steps = new double[ScanSpool.ScansInBlock];
        var loads = copy.Loads.Select(load => new LoadSteps(load)).ToList();
        var sum = 0.0;
        for (var scan = 0; scan < spool.Count; scan++)
        {
            if (scan % steps.Length == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                Array.Clear(steps);
                loads.ForEach(load => load.AddTo(steps));
            }

            sum += steps[scan % steps.Length];
            past[scan % past.Length] = sum;
            if (addsSpectrum)
                Spectrum.Add(sum);
            for (var at = 0; at < horizons.Length; at++)
            {
                if (scan >= horizons[at])
                    Changes[at].Add(sum - past[(scan - horizons[at]) % past.Length]);
            }
        }
    }

    /// <summary>A load's changes from scan to scan. What it did during a long gap is not known, and left out.</summary>
    private sealed class LoadSteps(SlidLoad load)
    {
        private double _last;
        private int _badScans = ScanSpool.LongestGap;

        public void AddTo(double[] steps)
        {
            for (var scan = 0; scan < steps.Length; scan++)
            {
                var power = load.Next();
                if (double.IsNaN(power))
                {
                    _badScans++;
                    continue;
                }
                if (_badScans < ScanSpool.LongestGap)
                    steps[scan] += power - _last;
                _last = power;
                _badScans = 0;
            }
        }
    }
}
