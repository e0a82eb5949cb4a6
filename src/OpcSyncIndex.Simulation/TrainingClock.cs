namespace OpcSyncIndex.Simulation;

/// <summary>A training job that computes, then communicates, 0.3 times a second. Clocks with one seed and start run in step.</summary>
internal sealed class TrainingClock(ulong seed, double startSeconds)
{
    private const double ComputeSeconds = 2.33, CommunicateSeconds = 1, MeterSeconds = 0.5;
    private const double Duty = CommunicateSeconds / (ComputeSeconds + CommunicateSeconds);

    private readonly Draws _draws = new(seed);
    private readonly List<(double From, double To)> _exchanges = [];
    private double _plannedUntil = startSeconds - 20;

    /// <summary>The share of the meter's averaging time spent communicating, less its long-run mean. Time must not go back.</summary>
    public double Read(double seconds)
    {
        while (_plannedUntil < seconds)
        {
            var from = _plannedUntil + _draws.Erlang(ComputeSeconds);
            _plannedUntil = from + _draws.Erlang(CommunicateSeconds);
            _exchanges.Add((from, _plannedUntil));
        }
        while (_exchanges[0].To < seconds - MeterSeconds)
            _exchanges.RemoveAt(0);

        var busy = 0.0;
        foreach (var (from, to) in _exchanges)
            busy += Math.Max(0, Math.Min(to, seconds) - Math.Max(from, seconds - MeterSeconds));
        return busy / MeterSeconds - Duty;
    }
}
