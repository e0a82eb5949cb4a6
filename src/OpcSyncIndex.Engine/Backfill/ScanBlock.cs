using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>One past scan, as well as it can be pieced together.</summary>
/// <param name="HasStored">Our own history gave a value that was not seen live.</param>
/// <param name="HasFilled">A source gave a value that neither was seen live nor is stored.</param>
/// <param name="FillsStored">One of those is for a scan that is not stored, or a substation stored as Bad.</param>
internal readonly record struct PastScan(
    DateTime Time, double[] PowerMw, bool HasStored, bool HasFilled, bool FillsStored);

/// <summary>
/// Consecutive scans that are being pieced together. Each value is the one seen live, else our own history's, else
/// the first that a source gives.
/// </summary>
/// <param name="lead">How many of the first scans are only there to check a source's history against.</param>
internal sealed class ScanBlock(DateTime first, TimeSpan period, int count, int lead, GroupInputs inputs)
{
    private readonly double[]?[] _tagRows = new double[count][];
    private readonly bool[]?[] _isFilled = new bool[count][];
    private readonly TagValue[]?[] _stored = new TagValue[count][];

    public int Count => count;

    /// <summary>The scans that are to be pieced together.</summary>
    public IEnumerable<int> Wanted => Enumerable.Range(lead, count - lead);

    public DateTime First => first;

    public DateTime Last => TimeOf(count - 1);

    public DateTime TimeOf(int scan) => first.AddTicks(scan * period.Ticks);

    public void AddLive(DateTime time, double[] tagValues)
    {
        if (ScanAt(time) is { } scan)
            _tagRows[scan] = [.. tagValues];
    }

    /// <param name="power">One value for each substation.</param>
    public void AddStored(DateTime time, TagValue[] power)
    {
        if (ScanAt(time) is { } scan)
            _stored[scan] = [.. power];
    }

    public void AddRecovered(DateTime time, double[] tagValues)
    {
        if (ScanAt(time) is not { } scan)
            return;
        for (var tag = 0; tag < tagValues.Length; tag++)
            Fill(scan, tag, tagValues[tag]);
    }

    public void Fill(int scan, int tag, double value)
    {
        if (Unknown.Is(value) || !Lacks(scan, tag))
            return;
        var row = _tagRows[scan] ??= [.. Enumerable.Repeat(Unknown.Value, inputs.Tags.Count)];
        row[tag] = value;
        (_isFilled[scan] ??= new bool[inputs.Substations])[inputs.SubstationOf(tag)] = true;
    }

    /// <summary>What a tag is known to have had; <see cref="Unknown"/> if nothing.</summary>
    private double ValueOf(int scan, int tag) => _tagRows[scan]?[tag] ?? Unknown.Value;

    /// <summary>The same, or else what our own history has for a substation with no other tag.</summary>
    public double SeenValueOf(int scan, int tag)
    {
        var value = ValueOf(scan, tag);
        var stored = _stored[scan]?[inputs.SubstationOf(tag)];
        return Unknown.Is(value) && inputs.IsWholeSubstation(tag) && stored is { HasValue: true } known
            ? known.Number
            : value;
    }

    public bool Lacks(int scan, int tag) =>
        Unknown.Is(ValueOf(scan, tag)) && _stored[scan]?[inputs.SubstationOf(tag)].HasValue != true;

    /// <summary>The scans that have any value, oldest first.</summary>
    public IEnumerable<PastScan> Scans() =>
        Wanted.Where(HasRow).Select(Assemble).Where(scan => scan.PowerMw.Any(double.IsFinite));

    private bool HasRow(int scan) => _tagRows[scan] is not null || _stored[scan] is not null;

    private PastScan Assemble(int scan)
    {
        var power = new double[inputs.Substations];
        if (_tagRows[scan] is { } row)
            inputs.ToPower(row, power);
        else
            Array.Fill(power, double.NaN);

        var result = new PastScan(TimeOf(scan), power, HasStored: false, HasFilled: false, FillsStored: false);
        for (var substation = 0; substation < power.Length; substation++)
        {
            var stored = _stored[scan]?[substation];
            if (double.IsNaN(power[substation]) && stored is { HasValue: true } known)
            {
                power[substation] = known.Number;
                result = result with { HasStored = true };
            }
            else if (!double.IsNaN(power[substation]) && _isFilled[scan]?[substation] == true)
            {
                var isNewSubstation = stored is { Quality: TagQuality.Absent };
                result = result with { HasFilled = true, FillsStored = result.FillsStored || !isNewSubstation };
            }
        }

        return result;
    }

    private int? ScanAt(DateTime time)
    {
        var (scan, rest) = Math.DivRem((time - first).Ticks, period.Ticks);
        return rest == 0 && scan >= 0 && scan < count ? (int)scan : null;
    }
}
