namespace OpcSyncIndex.Simulation;

/// <summary>A training job: iterations of uneven length, each of which ends with an exchange at low power.</summary>
internal sealed class Job
{
    private const double MeterSeconds = 0.5;

    /// <summary>The job can be read this far back from the latest reading.</summary>
    private const double MemorySeconds = 30;

    private readonly Draws _draws;
    private readonly double _jitter;
    private readonly bool _isSmooth;
    private readonly double _exchangeShare;
    private readonly List<(double From, double To)> _iterations = [];

    /// <param name="jitter">The deviation of an iteration's length, as a share of it.</param>
    public Job(ulong seed, double startSeconds, double periodSeconds, double jitter, bool isSmooth)
    {
        _draws = new Draws(seed);
        _jitter = jitter;
        _isSmooth = isSmooth;
        _exchangeShare = _draws.Between(0.2, 0.4);
        PeriodSeconds = periodSeconds;
        var first = startSeconds - MemorySeconds - _draws.Between(0, periodSeconds);
        _iterations.Add((first, first + periodSeconds));
    }

    public double PeriodSeconds { get; }

    /// <summary>What a meter reads, for a swing of 1 about a mean of 0.</summary>
    public double Read(double seconds)
    {
        while (_iterations[^1].To <= seconds)
        {
            var from = _iterations[^1].To;
            _iterations.Add((from, from + PeriodSeconds * Math.Max(0.3, 1 + _jitter * _draws.Normal())));
        }
        while (_iterations[0].To < seconds - MemorySeconds)
            _iterations.RemoveAt(0);

        var level = _isSmooth ? 0 : _exchangeShare;
        foreach (var (from, to) in _iterations)
        {
            var exchangeFrom = to - _exchangeShare * (to - from);
            if (!_isSmooth)
                level -= Math.Max(0, Math.Min(to, seconds) - Math.Max(exchangeFrom, seconds - MeterSeconds)) / MeterSeconds;
            else if (from <= seconds && seconds < to)
                level = Math.Sin(2 * Math.PI * (seconds - from) / (to - from)) / 2;
        }
        return level;
    }
}
