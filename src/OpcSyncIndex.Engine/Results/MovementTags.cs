using System.Globalization;
using OpcSyncIndex.Detection;
using OpcSyncIndex.History;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Results;

/// <summary>
/// Each substation's Swing and Ramp tags. They are not stored, since they follow from its stored power: each scan only
/// says, by the name of one more column, over which spans they were measured.
/// </summary>
internal sealed class MovementTags(int substations)
{
    public const int PerSubstation = 2;

    private const string SpansPrefix = "Spans ";

    /// <summary>For each substation, the last time for which it is not known to have been good.</summary>
    private readonly DateTime[] _lastUnknown = new DateTime[substations];
    private DateTime _lastScan;

    public static string SpansColumn(DetectorOptions options) =>
        Invariant($"{SpansPrefix}{options.ScanSeconds} {options.SwingSeconds} {options.RampSeconds}");

    /// <summary>Null for any other column.</summary>
    public static DetectorOptions? SpansOf(string column)
    {
        if (!column.StartsWith(SpansPrefix, StringComparison.Ordinal))
            return null;
        var seconds = Array.ConvertAll(
            column[SpansPrefix.Length..].Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
        return new DetectorOptions { ScanSeconds = seconds[0], SwingSeconds = seconds[1], RampSeconds = seconds[2] };
    }

    /// <summary>Begins a scan.</summary>
    public void Advance(DateTime time, DetectorOptions options)
    {
        var period = TimeSpan.FromSeconds(options.ScanSeconds);
        if ((time - _lastScan - period).Duration() > period / 2)
            Array.Fill(_lastUnknown, time - period);
        _lastScan = time;
    }

    /// <summary>Writes a substation's two tags. A swing whose span lacks a value is uncertain: it may have been larger.</summary>
    public void Fill(int substation, TagValue power, double swing, double ramp, DetectorOptions options, Span<TagValue> tags)
    {
        if (!power.HasValue)
            _lastUnknown[substation] = _lastScan;
        var span = Math.Max(options.SwingSeconds, options.ScanSeconds);
        var isWhole = (_lastScan - _lastUnknown[substation]).TotalSeconds > span;
        var unknown = new TagValue(power.HasValue ? TagQuality.Waiting : power.Quality);
        var hasSwing = double.IsFinite(swing) && power.Quality is not (TagQuality.Down or TagQuality.Absent);
        tags[0] = hasSwing ? new TagValue(isWhole ? TagQuality.Good : TagQuality.Uncertain, swing) : unknown;
        tags[1] = double.IsFinite(ramp) ? TagValues.Good(ramp) : unknown;
    }
}
