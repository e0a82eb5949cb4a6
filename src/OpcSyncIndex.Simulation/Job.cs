namespace OpcSyncIndex.Simulation;

/// <summary>The rhythm of a <see cref="Job"/>.</summary>
/// <param name="Jitter">The deviation of an iteration's length, as a share of it.</param>
internal sealed record JobShape(double PeriodSeconds, double Jitter)
{
    /// <summary>The bounds of the share of an iteration that is spent at low power.</summary>
    public (double Least, double Most) ExchangeShare { get; init; } = (0.2, 0.4);

    /// <summary>Whether storage rounds each iteration to a wave.</summary>
    public bool IsSmooth { get; init; }

    /// <summary>A reading is the mean of this long.</summary>
    public double MeterSeconds { get; init; } = 0.5;

    public double CheckpointSeconds { get; init; }

    public double SecondsBetweenCheckpoints { get; init; } = double.PositiveInfinity;
}

/// <summary>A training job: iterations of uneven length, each of which ends at low power, with an exchange or a checkpoint.</summary>
internal sealed class Job
{
    /// <summary>The job can be read this far back from the latest reading.</summary>
    private const double MemorySeconds = 30;

    private readonly Draws _draws;
    private readonly JobShape _shape;
    private readonly double _exchangeShare;
    private readonly List<(double From, double LowFrom, double To)> _iterations = [];
    private double _nextCheckpointSeconds;

    public Job(ulong seed, double startSeconds, JobShape shape)
    {
        _draws = new Draws(seed);
        _shape = shape;
        _exchangeShare = _draws.Between(shape.ExchangeShare.Least, shape.ExchangeShare.Most);
        _nextCheckpointSeconds = startSeconds + shape.SecondsBetweenCheckpoints * 0.75;
        Plan(startSeconds - MemorySeconds - _draws.Between(0, PeriodSeconds), PeriodSeconds);
    }

    public double PeriodSeconds => _shape.PeriodSeconds;

    /// <summary>What a meter reads, for a swing of 1 about a mean of 0 between checkpoints.</summary>
    public double Read(double seconds)
    {
        while (_iterations[^1].To <= seconds)
            Plan(_iterations[^1].To, PeriodSeconds * Math.Max(0.3, 1 + _shape.Jitter * _draws.Normal()));
        while (_iterations[0].To < seconds - MemorySeconds)
            _iterations.RemoveAt(0);

        var level = _shape.IsSmooth ? 0 : _exchangeShare;
        foreach (var (from, lowFrom, to) in _iterations)
        {
            if (!_shape.IsSmooth)
                level -= Math.Max(0, Math.Min(to, seconds) - Math.Max(lowFrom, seconds - _shape.MeterSeconds)) / _shape.MeterSeconds;
            else if (from <= seconds && seconds < to)
                level = Math.Sin(2 * Math.PI * (seconds - from) / (to - from)) / 2;
        }
        return level;
    }

    private void Plan(double from, double seconds)
    {
        var lowFrom = from + seconds * (1 - _exchangeShare);
        var isCheckpoint = from >= _nextCheckpointSeconds;
        var to = isCheckpoint ? lowFrom + _shape.CheckpointSeconds : from + seconds;
        if (isCheckpoint)
            _nextCheckpointSeconds = to + _shape.SecondsBetweenCheckpoints * _draws.Between(0.9, 1.1);
        _iterations.Add((from, lowFrom, to));
    }
}
