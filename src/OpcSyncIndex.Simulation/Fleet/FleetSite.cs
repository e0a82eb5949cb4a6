namespace OpcSyncIndex.Simulation;

/// <summary>A data center of 80 to 300 MW that runs one job after another, and now and then moves by itself.</summary>
internal sealed class FleetSite
{
    private const double HourSeconds = 3600;
    private const double SecondsBetweenOwnMoves = 6 * HourSeconds;
    private const double LargestOwnMove = 0.25;
    private const double LeastShare = 0.05;
    private const double NoiseMw = 0.3;
    private const double BadShare = 0.02;
    private const int PollScans = 4;
    private static readonly int[] UpdateScans = [1, 2, 4, 6];

    private readonly FleetOptions _options;
    private readonly Draws _draws;
    private readonly List<LastingMove> _moves = [];
    private readonly double _weatherGain;
    private readonly double _coolingSeconds;
    private readonly int _updateScans;
    private readonly int _updatePhase;
    private Job? _job;
    private double _jobEndSeconds;
    private double _reading = double.NaN;
    private double _readingBefore;

    public FleetSite(FleetOptions options, ulong seed)
    {
        _options = options;
        _draws = new Draws(seed);
        BaseMw = _draws.Between(80, 300);
        SwingShare = _draws.Between(0.05, 0.12);
        _weatherGain = _draws.Between(0.5, 1);
        _coolingSeconds = _draws.Between(40, 300);
        _updateScans = options.Meter switch
        {
            FleetMeter.MixedRates => UpdateScans[_draws.Below(UpdateScans.Length)],
            FleetMeter.Interpolated => PollScans,
            _ => 1,
        };
        _updatePhase = options.Meter == FleetMeter.MixedRates ? _draws.Below(_updateScans) : 0;
    }

    public double BaseMw { get; }

    /// <summary>A job's swing, as a share of the load.</summary>
    public double SwingShare { get; }

    /// <summary>A shared job that takes the place of its own.</summary>
    public Takeover? Takeover { get; set; }

    public static Job NewJob(FleetOptions options, Draws draws, double startSeconds)
    {
        var shape = options.AreJobsSteady
            ? new JobShape(draws.Between(7, 14), Jitter: draws.Between(0.002, 0.01))
            : new JobShape(4 * Math.Pow(10, draws.Between(0, 1)), Jitter: draws.Between(0.01, 0.08))
            {
                CheckpointSeconds = draws.Between(15, 90),
                SecondsBetweenCheckpoints = draws.Between(120, 400),
            };
        return new Job(draws.NextSeed(), startSeconds, shape with { ExchangeShare = (0.15, 0.5), MeterSeconds = 1 });
    }

    public void Add(LastingMove move) => _moves.Add(move);

    /// <summary>What the EMS holds at a scan.</summary>
    public double Read(long scan, double weatherShare)
    {
        var power = Load(scan, weatherShare);
        var sinceUpdate = (int)((scan + _updatePhase) % _updateScans);
        if (sinceUpdate == 0 || double.IsNaN(_reading))
        {
            _readingBefore = double.IsNaN(_reading) ? power : _reading;
            _reading = power;
        }
        if (_options.Meter == FleetMeter.Holes && _draws.Between(0, 1) < BadShare)
            return double.NaN;
        var isOnLine = _options.Meter == FleetMeter.Interpolated;
        return Math.Round(isOnLine ? double.Lerp(_readingBefore, _reading, (double)sinceUpdate / PollScans) : _reading, 2);
    }

    private double Load(double seconds, double weatherShare)
    {
        if (_draws.Between(0, SecondsBetweenOwnMoves) < 1)
            Add(LastingMove.Ramp(seconds, _draws.Between(2, 180), _draws.Between(-LargestOwnMove, LargestOwnMove)));
        if (_moves.Count > 0 && _moves[0].HasFaded(seconds))
            _moves.RemoveAt(0);

        var share = 1 + _weatherGain * weatherShare + SwingShare * JobAt(seconds).Read(seconds);
        foreach (var move in _moves)
            share += move.HasFaded(seconds) ? 0 : move.ShareAt(seconds);
        var coolingMw = Math.Sin(2 * Math.PI * seconds / _coolingSeconds);
        return BaseMw * Math.Max(share, LeastShare) + coolingMw + NoiseMw * _draws.Normal();
    }

    private Job JobAt(double seconds)
    {
        if (Takeover is { Job: { } shared } && seconds < Takeover.ToSeconds)
            return shared;
        if (_job is null || seconds >= _jobEndSeconds)
        {
            _job = NewJob(_options, _draws, seconds);
            _jobEndSeconds = seconds + _draws.Between(HourSeconds, 4 * HourSeconds);
        }
        return _job;
    }
}
