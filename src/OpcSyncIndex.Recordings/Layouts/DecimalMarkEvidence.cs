using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Looks for a number that can be read with one decimal mark only, as 1,234 cannot.</summary>
internal sealed class DecimalMarkEvidence(DecimalMark? given, char separator)
{
    /// <summary>
    /// After this many doubtful numbers the likely mark is taken. A later number that contradicts it is refused when it
    /// is read.
    /// </summary>
    private const int MostDoubts = 30_000;

    private DecimalMark? _mark = given;
    private (DecimalMark Mark, string Where)? _doubt;
    private bool _sawWholeNumber;
    private long _doubts;

    /// <summary>Where dates have dots, so have thousands.</summary>
    public bool HasDottedDates { get; init; }

    /// <summary>Loads in kW or W run into thousands, and seldom have three decimals.</summary>
    public bool HasSmallUnits { get; init; }

    /// <summary>No load is 59,850 MW.</summary>
    public bool NamesMegawatts { get; init; }

    public bool IsSettled => _mark is not null;

    public void Add(Table row, int column)
    {
        if (IsSettled || !NumberText.TrySplit(row[column], out var number, out var unit)
            || !(unit.IsEmpty || Units.IsKnown(unit)))
        {
            return;
        }
        if (!number.ContainsAny('.', ','))
        {
            _sawWholeNumber |= NumberText.TryParse(number, DecimalMark.Point, out var whole)
                && !Detection.Placeholder.IsCertain(whole);
            return;
        }

        var point = NumberText.TryParse(number, DecimalMark.Point, out var withPoint);
        var comma = NumberText.TryParse(number, DecimalMark.Comma, out var withComma);
        if (point != comma)
        {
            _mark = point ? DecimalMark.Point : DecimalMark.Comma;
        }
        else if (point && NamesMegawatts && Math.Max(withPoint, withComma) > Detection.Megawatts.MostPlausible)
        {
            _mark = withPoint < withComma ? DecimalMark.Point : DecimalMark.Comma;
        }
        else if (point)
        {
            _doubt ??= (number.Contains('.') ? DecimalMark.Point : DecimalMark.Comma,
                $"{row.Place}: {Findings.Quote(number)}");
        }
        if (point && comma && ++_doubts == MostDoubts)
            _mark = Likely();
    }

    public DecimalMark Conclude() => _mark ?? Likely() ?? throw new RecordingException(
        $"{_doubt?.Where} may have decimals or grouped thousands, and no other number settles it. "
        + "Give --decimal point or --decimal comma.");

    private DecimalMark? Likely() => _doubt switch
    {
        null => DecimalMark.Point,
        // Three decimals throughout are common. Among whole numbers, the mark may as well group thousands.
        (DecimalMark.Point, _) when separator == '\0' => DecimalMark.Point,
        (DecimalMark.Point, _) when HasSmallUnits && (HasDottedDates || separator != ',') => null,
        (DecimalMark.Point, _) when separator == ',' || !_sawWholeNumber => DecimalMark.Point,
        (DecimalMark.Comma, _) when separator == ';' && !_sawWholeNumber && (HasDottedDates || !HasSmallUnits) =>
            DecimalMark.Comma,
        _ => null,
    };
}
