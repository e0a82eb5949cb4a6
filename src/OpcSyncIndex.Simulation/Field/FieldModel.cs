namespace OpcSyncIndex.Simulation;

/// <summary>
/// An endless, seeded record of data centers as an EMS receives it. Each job has a period of its own, and an episode is a
/// shared job of 3 to 10 minutes or a dip of 20 to 60 s, about every 25 minutes.
/// </summary>
public sealed class FieldModel : IEpisodeModel
{
    private const double FirstEpisodeSeconds = 1800;
    private const double SpacingSeconds = 1500;
    private const int StandingSites = 2;
    private const int MostMembers = 5;
    private const double TapSpacingSeconds = 1200;
    private const double TapMemorySeconds = 900;

    private readonly FieldOptions _options;
    private readonly Draws _draws;
    private readonly double[] _steadyPeriods;
    private readonly FieldSite[] _sites;
    private long _scans;
    private int _episodes;
    private double _nextEpisodeSeconds = FirstEpisodeSeconds;
    private double _tap;

    public FieldModel(FieldOptions options)
    {
        _options = options;
        _draws = new Draws((ulong)options.Seed);
        _steadyPeriods = [.. Enumerable.Range(0, 4).Select(_ => AnyPeriod())];
        _sites = [.. Enumerable.Range(0, options.Sites).Select(_ => new FieldSite(options, _draws.NextSeed(), NewJob))];
        Substations = LoadModelOptions.Sites(options.Sites);
        Standing = options.HasStandingJob ? [.. Substations.Take(StandingSites)] : [];
        var standing = new Takeover(double.NegativeInfinity, double.PositiveInfinity, 1, NewJob(0));
        foreach (var site in _sites.Take(Standing.Count))
            site.Takeover = standing;
    }

    public IReadOnlyList<string> Substations { get; }

    public IReadOnlyList<string> Standing { get; }

    public double Seconds => _scans * _options.ScanSeconds;

    public TrueEpisode? Next(Span<double> powerMw)
    {
        var episode = Seconds >= _nextEpisodeSeconds ? StartEpisode() : null;
        _tap *= Math.Exp(-_options.ScanSeconds / TapMemorySeconds);
        if (_draws.Between(0, TapSpacingSeconds) < _options.ScanSeconds)
            _tap += (2 * _draws.Below(2) - 1) * _draws.Between(0.4, 1);
        var voltageShare = _options.TapShare * (_tap + 0.05 * _draws.Normal());
        for (var site = 0; site < _sites.Length; site++)
            powerMw[site] = _sites[site].Read(Seconds, voltageShare);
        _scans++;
        return episode;
    }

    /// <summary>Slow enough for the scan to show.</summary>
    private double AnyPeriod() => Math.Max(3, 2.5 * _options.ScanSeconds) + _draws.Between(0, 18);

    private Job NewJob(double startSeconds) => _options.AreJobsSteady
        ? new Job(_draws.NextSeed(), startSeconds, new(_steadyPeriods[_draws.Below(4)] * _draws.Between(0.99, 1.01), Jitter: 0.003))
        : new Job(_draws.NextSeed(), startSeconds, new(AnyPeriod(), Jitter: 0.1));

    private Job SharedJob() => _options.AreCyclesSmooth
        ? new Job(_draws.NextSeed(), Seconds, new(_draws.Between(12, 60), Jitter: 0.1) { IsSmooth = true })
        : NewJob(Seconds);

    private TrueEpisode StartEpisode()
    {
        _nextEpisodeSeconds += SpacingSeconds * _draws.Between(0.95, 1.05);
        var isDip = _options.HasDips && ++_episodes % 3 == 0;
        var end = Seconds + (isDip ? _draws.Between(20, 60) : _draws.Between(180, 600));
        var takeover = new Takeover(Seconds, end, _draws.Between(_options.Gain.Least, _options.Gain.Most), isDip ? null : SharedJob());

        var free = _sites.Length - Standing.Count;
        var count = 2 + _draws.Below(Math.Min(MostMembers, free) - 1);
        var members = Enumerable.Range(Standing.Count, free).OrderBy(_ => _draws.NextSeed()).Take(count).Order().ToList();
        members.ForEach(member => _sites[member].Takeover = takeover);
        var swingMw = members.Sum(member => _sites[member].SwingMw) * takeover.Gain * (isDip ? Takeover.DipDepth : 1);
        var names = members.ConvertAll(member => Substations[member]);
        return new TrueEpisode(isDip ? TrueKind.Dip : TrueKind.Cycle, Seconds, end, names, takeover.Job?.PeriodSeconds, swingMw);
    }
}
