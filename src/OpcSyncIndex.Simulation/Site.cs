namespace OpcSyncIndex.Simulation;

/// <summary>A site's part in an event. The size is a gain on its swing, or MW, as the kind needs.</summary>
internal sealed record Role(SimulatedEvent Event, double Size, TrainingClock Clock);

/// <summary>
/// One data center of 200 to 250 MW and its meter: training load, a 20 s cooling cycle, drift, the day's curve and
/// noise.
/// </summary>
internal sealed class Site
{
    private const double CoolingSeconds = 20;
    private const double CoolingShare = 0.3;
    private const double NoiseMw = 0.8;
    private const double FadeSeconds = 300;
    private const double CommonRampShare = 1 / 6.0;
    private const double LostShare = 0.6;

    private readonly LoadModelOptions _options;
    private readonly Draws _draws;
    private readonly TrainingClock _clock;
    private readonly double _baseMw;
    private readonly double _swingMw;
    private readonly double _skewSeconds;
    private double _driftMw;
    private double _coolingPhase;
    private double _blockMw;
    private double _fadeMwPerScan;
    private double _reading = double.PositiveInfinity;

    public Site(LoadModelOptions options, ulong seed)
    {
        _options = options;
        _draws = new Draws(seed);
        _clock = new TrainingClock(_draws.NextSeed(), 0);
        _baseMw = _draws.Between(200, 250);
        _swingMw = _draws.Between(6, 12);
        _skewSeconds = _draws.Between(0, options.SkewSeconds);
        _coolingPhase = 0.5 * _draws.Normal();
    }

    public Role? Role { get; set; }

    public double Read(double seconds)
    {
        var isInEvent = Role?.Event is { } current && seconds >= current.StartSeconds && seconds < current.EndSeconds;
        var role = isInEvent ? Role : null;
        var power = Background(seconds) + Training(seconds - _skewSeconds, role) + Disturbance(seconds, role);
        if (role?.Event.Kind != EventKind.Frozen && Math.Abs(power - _reading) > _options.DeadbandMw)
            _reading = power;
        return role?.Event.Kind == EventKind.Gap ? double.NaN : Math.Round(_reading, 2);
    }

    private double Background(double seconds)
    {
        _driftMw = Wander(_driftMw, deviation: 3.6, memorySeconds: 1800);
        _coolingPhase = Wander(_coolingPhase, deviation: 0.52, memorySeconds: 600);
        var cooling = CoolingShare * _swingMw * Math.Sin(2 * Math.PI * seconds / CoolingSeconds + _coolingPhase);
        return _baseMw + _driftMw + 10 * Math.Sin(2 * Math.PI * seconds / 86400) + cooling + NoiseMw * _draws.Normal();
    }

    private double Wander(double value, double deviation, double memorySeconds)
    {
        var kept = Math.Exp(-_options.ScanSeconds / memorySeconds);
        return kept * value + deviation * Math.Sqrt(1 - kept * kept) * _draws.Normal();
    }

    private double Training(double seconds, Role? role) => _swingMw * role?.Event.Kind switch
    {
        EventKind.SharedClock or EventKind.Burst or EventKind.TwoBursts => role.Size * role.Clock.Read(seconds),
        EventKind.Dip => -role.Size,
        EventKind.Rise => role.Size,
        _ => _clock.Read(seconds),
    };

    private double Disturbance(double seconds, Role? role)
    {
        if (role?.Event.Kind is EventKind.Step or EventKind.Transfer)
        {
            _blockMw = role.Size;
            _fadeMwPerScan = Math.Abs(role.Size) * _options.ScanSeconds / FadeSeconds;
        }
        else if (role?.Event is { Kind: EventKind.CommonRamp } rising)
        {
            var progress = (seconds - rising.StartSeconds) / (rising.EndSeconds - rising.StartSeconds);
            _blockMw = CommonRampShare * _baseMw * progress;
            _fadeMwPerScan = _blockMw * _options.ScanSeconds / (2 * FadeSeconds);
        }
        else
        {
            _blockMw -= Math.Clamp(_blockMw, -_fadeMwPerScan, _fadeMwPerScan);
        }

        return _blockMw + role?.Event switch
        {
            { Kind: EventKind.Loss } => -LostShare * _baseMw,
            { Kind: EventKind.Spike } => role.Size,
            { Kind: EventKind.Ramp } ramp => role.Size * RampShare(ramp, seconds),
            _ => 0,
        };
    }

    private static double RampShare(SimulatedEvent ramp, double seconds) =>
        Math.Pow(Math.Sin(Math.PI * (seconds - ramp.StartSeconds) / (ramp.EndSeconds - ramp.StartSeconds)), 2);
}
