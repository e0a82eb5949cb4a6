using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>
/// Writes scans.csv: a row for each scan that has an index. Spelling numbers takes as long as computing them, so it is
/// done a block behind, on another thread.
/// </summary>
public sealed class ScanTable : IDisposable
{
    private const int NumbersInBlock = 1 << 15;

    private readonly CsvWriter _csv;
    private readonly int _width;
    private (List<DateTime> Times, List<double> Numbers) _filling = ([], []);
    private (List<DateTime> Times, List<double> Numbers) _writing = ([], []);
    private Task _written = Task.CompletedTask;

    public ScanTable(Stream output, IEnumerable<string> substations)
    {
        string[] header =
        [
            "timestamp", "si", "cusum", "alarm", .. substations.Select(name => $"participation_{name}"),
            "evidence", "baseline", "correlation_index",
            "aggregate_power_mw", "aggregate_swing_mw", "coincidence_factor", "reserve_impact_mw",
        ];
        _csv = new CsvWriter(output);
        _width = header.Length - 1;
        _csv.Row(header);
    }

    public void Add(ScanResult scan)
    {
        if (!scan.HasIndex)
            return;
        _filling.Times.Add(scan.Time);
        _filling.Numbers.AddRange(scan.SynchronizationIndex, scan.Cusum, scan.EpisodeActive ? 1 : 0);
        _filling.Numbers.AddRange(scan.Participation);
        _filling.Numbers.AddRange(scan.Evidence, scan.Baseline, scan.CorrelationIndex);
        _filling.Numbers.AddRange(scan.AggregatePower, scan.AggregateSwing, scan.CoincidenceFactor, scan.ReserveImpact);
        if (_filling.Numbers.Count >= NumbersInBlock)
            HandOver();
    }

    public void Dispose()
    {
        HandOver();
        _written.GetAwaiter().GetResult();
        _csv.Dispose();
    }

    private void HandOver()
    {
        _written.GetAwaiter().GetResult();
        (_filling, _writing) = (_writing, _filling);
        _written = Task.Run(Write);
    }

    private void Write()
    {
        var (times, numbers) = _writing;
        for (var row = 0; row < times.Count; row++)
        {
            _csv.Time(times[row]);
            for (var column = 0; column < _width; column++)
                _csv.Number(numbers[row * _width + column]);
            _csv.EndRow();
        }

        times.Clear();
        numbers.Clear();
    }
}
