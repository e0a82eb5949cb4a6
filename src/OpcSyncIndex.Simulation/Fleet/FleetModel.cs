namespace OpcSyncIndex.Simulation;

/// <summary>
/// An endless, seeded record at 1 s of sites that start and stop jobs of their own, under one weather. About every 50
/// minutes, two to five of them have an episode, which may be slow.
/// </summary>
public sealed class FleetModel : IEpisodeModel
{
    private const double FirstEpisodeSeconds = 7200;
    private const double SpacingSeconds = 3000;
    private const int MostMembers = 5;
    private const int Periods = 5;

    private readonly FleetOptions _options;
    private readonly Draws _draws;
    private readonly FleetSite[] _sites;
    private long _scans;
    private double _nextEpisodeSeconds = FirstEpisodeSeconds;
    private double _weather;
    private double _weatherTrend;

    public FleetModel(FleetOptions options)
    {
        _options = options;
        _draws = new Draws((ulong)options.Seed);
        _sites = [.. Enumerable.Range(0, options.Sites).Select(_ => new FleetSite(options, _draws.NextSeed()))];
        Substations = LoadModelOptions.Sites(options.Sites);
    }

    public IReadOnlyList<string> Substations { get; }

    public IReadOnlyList<string> Standing => [];

    public double Seconds => _scans;

    public TrueEpisode? Next(Span<double> powerMw)
    {
        var episode = _options.Event != FleetEvent.None && Seconds >= _nextEpisodeSeconds ? StartEpisode() : null;

        // The weather wanders smoothly by about 1%, over a quarter of an hour, around the day's curve of 4%.
        _weatherTrend += -_weatherTrend / 180 + 2.6e-6 * _draws.Normal();
        _weather += -_weather / 900 + _weatherTrend;
        var weatherShare = _weather + 0.04 * Math.Sin(2 * Math.PI * Seconds / TimeSpan.SecondsPerDay);
        for (var site = 0; site < _sites.Length; site++)
            powerMw[site] = _sites[site].Read(_scans, weatherShare);
        _scans++;
        return episode;
    }

    private TrueEpisode StartEpisode()
    {
        _nextEpisodeSeconds += SpacingSeconds * _draws.Between(0.95, 1.05);
        var count = 2 + _draws.Below(Math.Min(MostMembers, _sites.Length) - 1);
        var members = Enumerable.Range(0, _sites.Length).OrderBy(_ => _draws.NextSeed()).Take(count).Order().ToList();
        var names = members.ConvertAll(member => Substations[member]);
        if (_options.Event == FleetEvent.Job)
        {
            var job = FleetSite.NewJob(_options, _draws, Seconds);
            var takeover = new Takeover(Seconds, Seconds + _draws.Between(400, 1200), Gain: 1, job);
            members.ForEach(member => _sites[member].Takeover = takeover);
            var swingMw = members.Sum(member => _sites[member].BaseMw * _sites[member].SwingShare);
            return new TrueEpisode(TrueKind.Cycle, Seconds, takeover.ToSeconds, names, job.PeriodSeconds, swingMw);
        }

        var (kind, move, depth, period) = SlowEvent();
        members.ForEach(member => _sites[member].Add(move));
        return new TrueEpisode(kind, Seconds, Seconds + move.Seconds, names, period, depth * members.Sum(member => _sites[member].BaseMw));
    }

    private (TrueKind Kind, LastingMove Move, double Depth, double? PeriodSeconds) SlowEvent()
    {
        var depth = _draws.Between(0.2, 0.45);
        var period = _draws.Between(100, 360);
        switch (_options.Event)
        {
            case FleetEvent.Ramp:
                var direction = 2 * _draws.Below(2) - 1;
                return (TrueKind.Ramp, LastingMove.Ramp(Seconds, _draws.Between(30, 180), direction * depth), depth, null);
            case FleetEvent.Swell:
                double Swell(double since) => depth / 2 * Math.Sin(2 * Math.PI * since / period);
                return (TrueKind.Cycle, new LastingMove(Seconds, Periods * period, Swell), depth, period);
            case FleetEvent.Rounds:
                var pause = _draws.Between(6, 20);
                double Round(double since) => since % period < pause ? -depth : 0;
                return (TrueKind.Cycle, new LastingMove(Seconds, Periods * period + pause + 1, Round), depth, period);
            default:
                var back = _draws.Between(30, 120);
                var seconds = _draws.Between(200, 600) + back;
                double Loss(double since) => -2 * depth * Math.Min(1, (seconds - since) / back);
                return (TrueKind.Loss, new LastingMove(Seconds, seconds, Loss), 2 * depth, null);
        }
    }
}
