using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Reports;

/// <summary>Gathers a group's scans into plots of swing, power, evidence, index and CUSUM on one time axis.</summary>
public sealed class ScanPlots(IReadOnlyList<string> names, DateTime start, DateTime end)
{
    /// <summary>More curves than this cannot be told apart, and their sum stands for them.</summary>
    public const int MostCurves = 6;

    public const string IndexMeaning =
        "Evidence raises the episode alarm when it reaches 1. The index is the share of the group's movement that follows one "
        + "pattern, and the CUSUM adds up its excess over the baseline. Both are also high when a single substation moves much "
        + "more than usual, or when load is switched between two, so they can be high without an episode.";

    internal const int Stretches = 4000;

    private readonly Envelope[] _powers =
        [.. names.Take(names.Count <= MostCurves ? names.Count : 0).Select(_ => new Envelope(start, end, Stretches))];
    private readonly double[] _lastGood = new double[names.Count];
    private readonly Envelope _groupSwing = new(start, end, Stretches);
    private readonly Envelope _largestSwing = new(start, end, Stretches);
    private readonly Envelope _largestRamp = new(start, end, Stretches);
    private readonly Envelope _sum = new(start, end, Stretches);
    private readonly Envelope _index = new(start, end, Stretches);
    private readonly Envelope _baseline = new(start, end, Stretches / 10);
    private readonly Envelope _cusum = new(start, end, Stretches);
    private readonly Envelope _evidence = new(start, end, Stretches);

    public void Add(ScanResult scan)
    {
        for (var i = 0; i < _powers.Length; i++)
            _powers[i].Add(scan.Time, scan.ActivePower[i]);
        _largestSwing.Add(scan.Time, Largest(scan.Swing));
        _largestRamp.Add(scan.Time, Largest(scan.Ramp));
        _groupSwing.Add(scan.Time, scan.AggregateSwing);
        _sum.Add(scan.Time, HeldSum(scan));
        _index.Add(scan.Time, scan.HasIndex ? scan.SynchronizationIndex : double.NaN);
        _baseline.Add(scan.Time, scan.Baseline);
        _cusum.Add(scan.Time, scan.HasIndex && !double.IsNaN(scan.Baseline) ? scan.Cusum : double.NaN);
        _evidence.Add(scan.Time, scan.HasIndex ? scan.Evidence : double.NaN);
    }

    /// <param name="amplitudes">The panels of the frequency bands.</param>
    public TimeFigure ToFigure(GroupSetup setup, IEnumerable<Panel> amplitudes, IReadOnlyList<Band> bands)
    {
        var isAlone = names.Count == 1;
        var largest = isAlone ? names[0] : "Largest of one substation";
        List<Series> swings = [_largestSwing.ToSeries(largest), .. Limits(setup, LimitRule.Swing)];
        if (!isAlone)
            swings.Insert(0, _groupSwing.ToSeries("Summed load"));
        Series[] powers = [.. _powers.Zip(names, (power, name) => power.ToSeries(name))];
        var sum = _sum.ToSeries("Sum of last good values");
        var panels =
            Panels(powers, sum, _index, _baseline, _cusum, _evidence, setup.Options.CusumThreshold, start, end);
        List<Panel> movements = [SwingPanel(swings)];
        var rampLimits = Limits(setup, LimitRule.Ramp);
        if (rampLimits.Length > 0 || isAlone)
            movements.Add(RampPanel([_largestRamp.ToSeries(largest), .. rampLimits]));
        return new TimeFigure([.. movements, .. amplitudes, .. isAlone ? panels[..1] : panels], bands);
    }

    public static Panel BandPanel(string band, IReadOnlyList<Series> series) =>
        new(new Axis($"{band} (MW)", Min: 0), series);

    public static Panel RampPanel(IReadOnlyList<Series> series) => new(new Axis("Ramp (MW)", Min: 0), series);

    public static Panel SwingPanel(IReadOnlyList<Series> series) => new(new Axis("Swing (MW)", Min: 0), series);

    public static Series Limit(string name, double value, DateTime start, DateTime end) =>
        Level(name, value, start, end) with { Abnormal = true };

    /// <summary>The layout that the report and the live page share.</summary>
    public static Panel[] Panels(
        Series[] powers,
        Series sum,
        Envelope index,
        Envelope baseline,
        Envelope cusum,
        Envelope evidence,
        double cusumThreshold,
        DateTime start,
        DateTime end)
    {
        Panel[] panels =
        [
            new(new Axis("Power (MW)"), powers),
            new(new Axis("Sum (MW)"), [sum]),
            new(new Axis("Index", 0, 1.02), [index.ToSeries("Synchronization Index"), baseline.ToSeries("Baseline μ₀", SeriesStyle.Dashed)]),
            new(new Axis("CUSUM"), [cusum.ToSeries("CUSUM S"), Level("Threshold h", cusumThreshold, start, end)]),
            new(new Axis("Evidence"), [evidence.ToSeries("Evidence"), Level("Alarm level", 1, start, end)]),
        ];
        return powers.Length > 0 ? panels : panels[1..];
    }

    internal static double Largest(ReadOnlySpan<double> values)
    {
        var largest = double.NaN;
        foreach (var value in values)
            largest = double.MaxNumber(largest, value);
        return largest;
    }

    private static Series Level(string name, double value, DateTime start, DateTime end) =>
        new(name, [Envelope.Milliseconds(start), Envelope.Milliseconds(end)], [value, value], SeriesStyle.Dashed);

    private Series[] Limits(GroupSetup setup, LimitRule rule)
    {
        var limits = names.Select(name => setup.LimitOf(name, rule)).Distinct().ToList();
        var name = limits.Count == 1 ? "A substation's limit" : "The lowest limit of a substation";
        return limits.Min() is { } lowest ? [Limit(name, lowest, start, end)] : [];
    }

    /// <summary>The sum of the good tags alone would draw a bad sample as a lost load.</summary>
    private double HeldSum(ScanResult scan)
    {
        var sum = 0.0;
        for (var i = 0; i < _lastGood.Length; i++)
        {
            if (!double.IsNaN(scan.ActivePower[i]))
                _lastGood[i] = scan.ActivePower[i];
            sum += _lastGood[i];
        }
        return scan.Quality == ScanQuality.Bad ? double.NaN : sum;
    }
}
