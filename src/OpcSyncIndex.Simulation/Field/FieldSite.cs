namespace OpcSyncIndex.Simulation;

/// <summary>A site's part in an episode: a job, or a dip if there is none, that takes the place of its first tenant's.</summary>
internal sealed record Takeover(double FromSeconds, double ToSeconds, double Gain, Job? Job)
{
    /// <summary>A stalled job drops by this multiple of its swing.</summary>
    public const double DipDepth = 2;
}

/// <summary>One data center with its tenants, and the RTU through which the EMS sees it.</summary>
internal sealed class FieldSite
{
    private const double HourSeconds = 3600;
    private const double DeadbandMw = 0.5;
    private const double DriftDeviationMw = 1.5;
    private const double DriftMemorySeconds = 1800;

    private readonly FieldOptions _options;
    private readonly Draws _draws;
    private readonly Func<double, Job> _newJob;
    private readonly Tenant[] _tenants;
    private readonly double _baseMw;
    private readonly double _voltageSensitivity;
    private readonly double _coolingSeconds;
    private double _ageSeconds;
    private double _driftMw;
    private double _reading = double.PositiveInfinity;

    /// <param name="newJob">Makes a job that starts at a time.</param>
    public FieldSite(FieldOptions options, ulong seed, Func<double, Job> newJob)
    {
        _options = options;
        _draws = new Draws(seed);
        _newJob = newJob;
        _tenants = [.. Enumerable.Range(0, Math.Max(1, options.Tenants)).Select(_ => new Tenant(_draws.Between(6, 12)))];
        _baseMw = _draws.Between(150, 300);
        _voltageSensitivity = _draws.Between(0.5, 1);
        _coolingSeconds = _draws.Between(40, 300);
        _ageSeconds = NewAge();
    }

    public Takeover? Takeover { get; set; }

    /// <summary>The swing of the tenant that episodes take over.</summary>
    public double SwingMw => _tenants[0].SwingMw;

    /// <summary>What the EMS holds at a scan.</summary>
    /// <param name="voltageShare">How far the voltage is from its usual value.</param>
    public double Read(double scanSeconds, double voltageShare)
    {
        if (_options.DelaysWander && _draws.Between(0, HourSeconds) < _options.ScanSeconds)
            _ageSeconds = NewAge();
        var seconds = scanSeconds - _ageSeconds;
        var kept = Math.Exp(-_options.ScanSeconds / DriftMemorySeconds);
        _driftMw = kept * _driftMw + DriftDeviationMw * Math.Sqrt(1 - kept * kept) * _draws.Normal();

        var noiseMw = _options.Tenants > 0 ? 0.5 : 0.15;
        var power = _baseMw * (1 + _voltageSensitivity * voltageShare) + _driftMw + noiseMw * _draws.Normal();
        power += Math.Sin(2 * Math.PI * seconds / _coolingSeconds);
        foreach (var tenant in _tenants)
            power += tenant.SwingMw * LevelOf(tenant, seconds);
        if (!_options.IsPolled || Math.Abs(power - _reading) > DeadbandMw)
            _reading = power;
        return Math.Round(_reading, 2);
    }

    private double LevelOf(Tenant tenant, double seconds)
    {
        if (tenant == _tenants[0] && Takeover is { } takeover && seconds >= takeover.FromSeconds && seconds < takeover.ToSeconds)
            return takeover.Gain * (takeover.Job?.Read(seconds) ?? -Takeover.DipDepth);
        if (_options.Tenants == 0)
            return 0;
        if (tenant.Job is null || seconds >= tenant.JobEndSeconds)
        {
            tenant.Job = _newJob(seconds);
            tenant.JobEndSeconds = seconds + _draws.Between(HourSeconds, 4 * HourSeconds);
        }
        return tenant.Job.Read(seconds);
    }

    private double NewAge() => _draws.Between(0, _options.DelaySeconds) + _draws.Between(0, _options.IsPolled ? _options.ScanSeconds : 0);

    private sealed class Tenant(double swingMw)
    {
        public double SwingMw => swingMw;

        public Job? Job { get; set; }

        public double JobEndSeconds { get; set; }
    }
}
