using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings.Results;
using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>How far the summed load moves, as measured and as it would if the same loads were independent.</summary>
internal sealed class ReserveStudy
{
    private const int ScansOfAllCopies = 1_000_000;
    private const int MostCopies = 16;
    private const int Seed = 1;

    /// <summary>A recording gives no figure for a horizon unless it is this many times as long.</summary>
    private const int FewestHorizons = 4;

    private const double QuotedPercentile = 99;

    private static readonly (int Seconds, string Words)[] Horizons =
        [(5, "5 s"), (60, "a minute"), (600, "ten minutes")];
    private static readonly double[] Percentiles = [QuotedPercentile, 99.9];

    private readonly List<Row> _rows = [];
    private readonly Series[] _spectra = [];

    /// <summary>A single substation has nothing to be synchronized with, and gets no rows.</summary>
    public ReserveStudy(ScanSpool spool, CancellationToken cancellation)
    {
        if (spool.Substations < 2 || spool.Count == 0)
            return;
        int[] scans =
            [.. Horizons.Select(horizon => Math.Max(1, (int)Math.Round(horizon.Seconds / spool.ScanSeconds)))];
        var measured = new SummedMoves(spool, scans);
        var slid = new SummedMoves(spool, scans);
        var measuring =
            Task.Run(() => measured.Add(SlidCopy.Unslid(spool), addsSpectrum: true, cancellation), cancellation);
        var random = new Random(Seed);
        for (var copy = 0; copy < Math.Clamp(ScansOfAllCopies / spool.Count, 1, MostCopies); copy++)
            slid.Add(SlidCopy.Of(spool, random), addsSpectrum: copy == 0, cancellation);
        measuring.GetAwaiter().GetResult();

        foreach (var (at, (seconds, words)) in Horizons.Index())
        {
            var isKnown = spool.ScanSeconds <= seconds && spool.Seconds >= FewestHorizons * seconds;
            double Size(SummedMoves moves, double percent) =>
                isKnown ? Rounded(moves.Changes[at].Percentile(percent)) : double.NaN;
            _rows.AddRange(Percentiles.Select(percent =>
                new Row(seconds, words, percent, Size(measured, percent), Size(slid, percent))));
        }
        _spectra =
        [
            measured.Spectrum.ToSeries("As measured", SeriesStyle.Line),
            slid.Spectrum.ToSeries("Slid copy", SeriesStyle.Line),
        ];
    }

    /// <summary>A sentence for each horizon that has a figure.</summary>
    public IEnumerable<string> Sentences =>
        from row in _rows
        where row.Percentile == QuotedPercentile && !double.IsNaN(row.MeasuredMw)
        let extra = row.ExtraMw > 0 ? $"{Megawatts.Text(row.ExtraMw)} MW" : "none"
        select $"In {row.Words} the summed load moves by up to {Megawatts.Text(row.MeasuredMw)} MW, 99 times in 100. "
            + $"Independent loads would move by {Megawatts.Text(row.IndependentMw)} MW, so synchronization adds "
            + $"{extra}.";

    public void WriteTo(Stream output)
    {
        using var csv = new CsvWriter(output);
        csv.Row(["horizon_s", "percentile", "measured_mw", "independent_mw", "extra_mw"]);
        foreach (var row in _rows)
        {
            csv.Number(row.Seconds).Number(row.Percentile).Number(row.MeasuredMw).Number(row.IndependentMw)
                .Number(row.ExtraMw).EndRow();
        }
    }

    public void AddFiguresTo(ReportDocument page)
    {
        if (_rows.Count == 0)
            return;
        page.Heading("Reserve").List(Sentences).Table(
            ["Change in", "Percentile", "Measured (MW)", "Independent (MW)", "Owed to synchronization (MW)"],
            _rows.Select(row => (string[])
            [
                row.Words, Invariant($"{row.Percentile}"), Megawatts.Text(row.MeasuredMw),
                Megawatts.Text(row.IndependentMw),
                Megawatts.Text(row.ExtraMw),
            ]));
        page.Paragraph(
            "'Independent' is the same loads, each slid in time by an amount of its own. A difference of a few "
            + "percent either way is chance, and more in a short recording. An empty cell needs a longer recording or "
            + "a faster scan.");
    }

    public void AddSpectrumTo(ReportDocument page)
    {
        if (_spectra.Length == 0)
            return;
        page.Heading("Spectrum of the summed load").Figure(
            new XyFigure(
                new Axis("Frequency (Hz)", Logarithmic: true), new Axis("MW/√Hz", Logarithmic: true), _spectra),
            "Where the measured curve stands above the slid one, the loads move together at that frequency. "
            + "Anything faster than the right edge shows at a lower frequency than its own.");
    }

    /// <summary>To the watt.</summary>
    private static double Rounded(double megawatts) => Math.Round(megawatts, 6);

    private sealed record Row(int Seconds, string Words, double Percentile, double MeasuredMw, double IndependentMw)
    {
        public double ExtraMw => Rounded(MeasuredMw - IndependentMw);
    }
}
