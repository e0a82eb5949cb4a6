using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Reports;

/// <summary>Gathers a group's scans into plots of power, index, CUSUM and evidence on one time axis.</summary>
public sealed class ScanPlots(IReadOnlyList<string> names, DateTime start, DateTime end)
{
    /// <summary>More curves than this cannot be told apart, and their sum stands for them.</summary>
    public const int MostCurves = 6;

    private const int Stretches = 4000;

    private readonly Envelope[] _powers = [.. names.Take(names.Count <= MostCurves ? names.Count : 0).Select(_ => new Envelope(start, end, Stretches))];
    private readonly double[] _lastGood = new double[names.Count];
    private readonly Envelope _sum = new(start, end, Stretches);
    private readonly Envelope _index = new(start, end, Stretches);
    private readonly Envelope _baseline = new(start, end, Stretches / 10);
    private readonly Envelope _cusum = new(start, end, Stretches);
    private readonly Envelope _evidence = new(start, end, Stretches);

    public void Add(ScanResult scan)
    {
        for (var i = 0; i < _powers.Length; i++)
            _powers[i].Add(scan.Time, scan.ActivePower[i]);
        _sum.Add(scan.Time, HeldSum(scan));
        _index.Add(scan.Time, scan.HasIndex ? scan.SynchronizationIndex : double.NaN);
        _baseline.Add(scan.Time, scan.Baseline);
        _cusum.Add(scan.Time, scan.HasIndex ? scan.Cusum : double.NaN);
        _evidence.Add(scan.Time, scan.HasIndex ? scan.Evidence : double.NaN);
    }

    public TimeFigure ToFigure(DetectorOptions options, IReadOnlyList<Band> bands) => new(
        Panels([.. _powers.Zip(names, (power, name) => power.ToSeries(name))], _sum.ToSeries("Sum of last good values"), _index, _baseline, _cusum, _evidence, options.CusumThreshold, start, end),
        bands);

    /// <summary>The layout that the report and the live page share.</summary>
    public static Panel[] Panels(Series[] powers, Series sum, Envelope index, Envelope baseline, Envelope cusum, Envelope evidence, double cusumThreshold, DateTime start, DateTime end)
    {
        Series Level(string name, double value) => new(name, [Envelope.Milliseconds(start), Envelope.Milliseconds(end)], [value, value], SeriesStyle.Dashed);
        Panel[] panels =
        [
            new(new Axis("Power (MW)"), powers),
            new(new Axis("Sum (MW)"), [sum]),
            new(new Axis("Index", 0, 1.02), [index.ToSeries("Synchronization Index"), baseline.ToSeries("Baseline μ₀", SeriesStyle.Dashed)]),
            new(new Axis("CUSUM"), [cusum.ToSeries("CUSUM S"), Level("Threshold h", cusumThreshold)]),
            new(new Axis("Evidence"), [evidence.ToSeries("Evidence"), Level("Alarm level", 1)]),
        ];
        return powers.Length > 0 ? panels : panels[1..];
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
