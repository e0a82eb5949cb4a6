using System.Globalization;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>A number as people write it: either decimal mark, grouped digits, and perhaps a unit.</summary>
internal static class NumberText
{
    private const int Longest = 64;

    /// <summary>Parts a cell into its leading number and the rest. False if it does not start with a number.</summary>
    public static bool TrySplit(ReadOnlySpan<char> cell, out ReadOnlySpan<char> number, out ReadOnlySpan<char> unit)
    {
        // Spreadsheets keep a number as text behind an apostrophe or in ="...", and write a negative in brackets.
        cell = cell.TrimStart("'=\"").TrimEnd('"');
        var end = 0;
        var digits = 0;
        for (; end < cell.Length; end++)
        {
            var c = cell[end];
            if (char.IsAsciiDigit(c))
            {
                digits++;
                continue;
            }

            var maySign = end == 0 || cell[end - 1] is 'e' or 'E';
            var isMarkOrSign = c is '.' or ',' || (maySign && c is '-' or '+' or '−' or '(');
            if (!isMarkOrSign && (digits == 0 || !Continues(cell[end..])))
                break;
        }
        if (end < cell.Length && (cell[0] == '(' ? cell[end] == ')' : cell[end..] is "-"))
            end++;
        number = cell[..end];
        unit = cell[end..].Trim();
        return digits > 0 && end <= Longest;
    }

    /// <summary>
    /// The usual cell, quickly: up to 15 digits and a decimal mark. Both sides of the division are exact, so it rounds
    /// as a parser does.
    /// </summary>
    public static bool TryParsePlain(ReadOnlySpan<char> cell, DecimalMark mark, out double value)
    {
        value = double.NaN;
        var point = mark == DecimalMark.Point ? '.' : ',';
        var digits = 0L;
        var divisor = 0L;
        foreach (var c in cell)
        {
            if (char.IsAsciiDigit(c))
            {
                digits = digits * 10 + (c - '0');
                divisor *= 10;
            }
            else if (c == point && divisor == 0)
            {
                divisor = 1;
            }
            else
            {
                return false;
            }
        }
        value = (double)digits / Math.Max(1, divisor);
        return cell.Length is > 0 and <= 15 && char.IsAsciiDigit(cell[^1]);
    }

    public static bool IsNumber(string cell) => TrySplit(cell, out var number, out var unit)
        && (unit.IsEmpty || Units.IsKnown(unit))
        && (TryParse(number, DecimalMark.Point, out _) || TryParse(number, DecimalMark.Comma, out _));

    public static bool TryParse(ReadOnlySpan<char> number, DecimalMark mark, out double value)
    {
        value = double.NaN;
        var (point, group) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        var negative = number[0] is '-' or '−' or '(' || number[^1] == '-';
        number = number.TrimStart("+-−(").TrimEnd(")-");
        Span<char> plain = stackalloc char[Longest];
        var length = 0;
        for (var i = 0; i < number.Length; i++)
        {
            var c = number[i];
            if (c != group && !IsSpacer(c))
            {
                var ascii = c == '−' ? '-' : c;
                plain[length++] = c == point ? '.' : ascii;
                continue;
            }

            // A mark between groups stands in the whole part, with three digits after it.
            var followsWholeDigits = length > 0 && plain[0] != '0' && !plain[..length].Contains('.');
            var isFirstGroupTooLong = length == i && i > 3;
            if (!followsWholeDigits || isFirstGroupTooLong || LeadingDigits(number[(i + 1)..]) != 3)
                return false;
        }
        if (!double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return false;
        value = negative ? -value : value;
        return true;
    }

    /// <summary>East Asian keyboards type a second set of ASCII's characters.</summary>
    public static string FromFullWidth(string cell) =>
        string.Concat(cell.Select(c => c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c));

    private static bool Continues(ReadOnlySpan<char> rest) => rest[0] is 'e' or 'E'
        ? LeadingDigits(rest[1..].TrimStart("+-−")) > 0
        : IsSpacer(rest[0]) && LeadingDigits(rest[1..]) == 3;

    private static bool IsSpacer(char c) => c is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’';

    private static int LeadingDigits(ReadOnlySpan<char> text)
    {
        var end = text.IndexOfAnyExceptInRange('0', '9');
        return end >= 0 ? end : text.Length;
    }
}
