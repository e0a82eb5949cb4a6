using System.Buffers;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>Text as a CSV cell (RFC 4180) that a spreadsheet shows and never runs.</summary>
public static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n\t");

    public static string Cell(string text, bool alwaysQuoted = false)
    {
        if (IsFormula(text))
            text = $"'{text}";

        // In much of the world a spreadsheet also starts a cell at a semicolon.
        if (alwaysQuoted || text.AsSpan().ContainsAny(NeedQuotes) || text.Split(';').Skip(1).Any(IsFormula))
            return $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        return text;
    }

    internal static bool IsFormula(string text) =>
        text.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
