namespace OpcSyncIndex.Simulation;

/// <summary>An endless, seeded record of data-center substations, a scan at a time, whose episodes are known.</summary>
public sealed class LoadModel
{
    private readonly LoadModelOptions _options;
    private readonly Draws _draws;
    private readonly Site[] _sites;
    private long _scans;
    private long _events;
    private double _nextEventSeconds;

    public LoadModel(LoadModelOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Substations.Count, 2);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.ScanSeconds);
        _options = options;
        _draws = new Draws((ulong)options.Seed);
        _nextEventSeconds = options.FirstEventSeconds;
        _sites = [.. options.Substations.Select(_ => new Site(options, _draws.NextSeed()))];
    }

    public IReadOnlyList<string> Substations => _options.Substations;

    /// <summary>The time of the scan that <see cref="Next"/> gives next, in seconds from the first.</summary>
    public double Seconds => _scans * _options.ScanSeconds;

    /// <summary>The event that started last, whether or not it has ended.</summary>
    public SimulatedEvent? LastEvent { get; private set; }

    /// <summary>
    /// Writes the next scan in MW, with NaN for a missing reading. Returns the event that starts with it, if one does.
    /// </summary>
    public SimulatedEvent? Next(Span<double> powerMw)
    {
        var due = _options.Events.Count > 0 && Seconds >= _nextEventSeconds;
        if (due)
        {
            var kind = _options.Events[(int)(_events % _options.Events.Count)];
            _events++;
            LastEvent = Start(kind);
            var spacing = _options.SpacingSeconds * _draws.Between(0.9, 1.1);
            _nextEventSeconds = Math.Max(LastEvent.EndSeconds, Seconds + spacing);
        }
        for (var i = 0; i < _sites.Length; i++)
            powerMw[i] = _sites[i].Read(Seconds);
        _scans++;
        return due ? LastEvent : null;
    }

    /// <summary>The scans from here on, for ever, in an array that is reused.</summary>
    public IEnumerable<double[]> Scans()
    {
        for (var scan = new double[_sites.Length]; ;)
        {
            Next(scan);
            yield return scan;
        }
    }

    private SimulatedEvent Start(EventKind kind)
    {
        var (least, most) = _options.Participants;
        var (shortest, longest) = _options.EpisodeSeconds;
        var (count, seconds) = kind switch
        {
            <= EventKind.Rise => (least + _draws.Below(most - least + 1), _draws.Between(shortest, longest)),
            EventKind.CommonRamp => (most, 40),
            EventKind.Loss => (most, 120),
            EventKind.Ramp => (_sites.Length, 400),
            EventKind.Spike => (1, _options.ScanSeconds / 2),
            _ => (kind is EventKind.TwoBursts or EventKind.Transfer ? 2 : 1, _draws.Between(30, 120)),
        };
        var members = Enumerable.Range(0, _sites.Length).OrderBy(_ => _draws.NextSeed()).Take(count).Order().ToArray();
        var started = new SimulatedEvent(
            kind, Seconds, Seconds + seconds, [.. members.Select(member => Substations[member])]);

        var sign = _draws.Below(2) * 2 - 1;
        var size = kind switch
        {
            EventKind.Step or EventKind.Transfer => sign * _draws.Between(20, 100),
            EventKind.Spike => sign * _draws.Between(100, 200),
            EventKind.Ramp => _draws.Between(10, 25),
            _ => _draws.Between(_options.Gain.Least, _options.Gain.Most),
        };
        var sharedSeed = _draws.NextSeed();
        foreach (var member in members)
        {
            var clock = new TrainingClock(kind == EventKind.SharedClock ? sharedSeed : _draws.NextSeed(), Seconds);
            var isOtherEnd = kind == EventKind.Transfer && member == members[1];
            _sites[member].Role = new Role(started, isOtherEnd ? -size : size, clock);
        }
        return started;
    }
}
