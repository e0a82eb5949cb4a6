using OpcSyncIndex.Detection;
using OpcSyncIndex.Recordings;
using static System.FormattableString;

namespace OpcSyncIndex.Reports;

/// <summary>Gathers one band's amplitudes for the report.</summary>
internal sealed class BandSection(FrequencyBand band, Recording recording)
{
    public const string Caveat = "A band's amplitude is 2√2 times the RMS of the load within the band: for a sine, its "
        + "peak-to-peak. It is an indication, and no certificate. Swings faster than half a tag's update rate show at "
        + "a lower frequency than their own, and a meter that averages understates them.";

    private readonly Envelope _sum = new(recording.Start, recording.End, ScanPlots.Stretches);
    private readonly Envelope _largest = new(recording.Start, recording.End, ScanPlots.Stretches);
    private readonly Peak[] _peaks = [.. recording.Names.Select(_ => new Peak())];
    private readonly Peak _sumPeak = new();

    /// <summary>A sentence if some substations update too seldom for the band.</summary>
    public string? Doubt
    {
        get
        {
            string[] slow = [.. recording.Names.Where((_, at) => _peaks[at].IsTooSlow)];
            return slow.Length == 0 ? null : Invariant($"The band {band.Name} is Uncertain for {Wording.Names(slow)}, ")
                + Invariant($"whose values change less often than every {0.5 / band.ToHz:G3} s.");
        }
    }

    public void Add(DateTime time, BandReading reading)
    {
        _sum.Add(time, reading.AggregateAmplitude);
        _sumPeak.Add(time, reading.AggregateAmplitude, isTooSlow: false);
        _largest.Add(time, ScanPlots.Largest(reading.Amplitudes));
        for (var at = 0; at < _peaks.Length; at++)
            _peaks[at].Add(time, reading.Amplitudes[at], reading.IsTooSlow(at));
    }

    public Panel ToPanel()
    {
        List<Series> series = recording.Names.Count > 1
            ? [_sum.ToSeries("Summed load"), _largest.ToSeries("Largest of one substation")]
            : [_largest.ToSeries(recording.Names[0])];
        if (band.LimitMw is { } limit)
            series.Add(ScanPlots.Limit("A substation's limit", limit, recording.Start, recording.End));
        return ScanPlots.BandPanel(band.Name, series);
    }

    public void AddTo(ReportDocument page)
    {
        var rows = recording.Names.Zip(_peaks).OrderByDescending(one => one.Second.Mw)
            .Select(one => one.Second.Row(one.First));
        if (recording.Names.Count > 1)
            rows = rows.Prepend(_sumPeak.Row("Summed load", isUncertain: Doubt is not null));
        page.Heading(Invariant($"Band {band.Name}, {band.FromHz} to {band.ToHz} Hz"))
            .Table(["Load", "Largest amplitude (MW)", "At (UTC)", "Quality"], rows);
    }

    private sealed class Peak
    {
        private DateTime? _at;
        private long _scans;
        private long _slowScans;

        public double Mw { get; private set; } = double.NaN;

        public bool IsTooSlow => 2 * _slowScans > _scans;

        public void Add(DateTime time, double amplitude, bool isTooSlow)
        {
            if (double.IsNaN(amplitude))
                return;
            _scans++;
            _slowScans += isTooSlow ? 1 : 0;
            if (amplitude <= Mw)
                return;
            Mw = amplitude;
            _at = time;
        }

        public string[] Row(string name, bool isUncertain = false)
        {
            if (_at is not { } at)
                return [name, "", "", "Too few good scans"];
            var quality = IsTooSlow || isUncertain ? "Uncertain: updates too seldom" : "Good";
            return [name, Megawatts.Text(Mw), Wording.Time(at), quality];
        }
    }
}
