using System.Runtime.InteropServices;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Counts the codes in each quality column, and settles which of them mean good.</summary>
internal sealed class QualityEvidence(int[] columns)
{
    private readonly Dictionary<int, Dictionary<string, long>> _seen =
        columns.ToDictionary(column => column, _ => new Dictionary<string, long>(StringComparer.OrdinalIgnoreCase));

    public bool IsNeeded => columns.Length > 0;

    public void Add(Table row, ValueColumn value)
    {
        foreach (var column in value.Qualities)
        {
            if (_seen[column] is { Count: < Limits.QualityCodes } seen)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(
                    seen.GetAlternateLookup<ReadOnlySpan<char>>(), row[column], out _)++;
            }
        }
    }

    /// <param name="given">The codes that the user calls good. They hold for the columns in which they occur.</param>
    public Dictionary<int, HashSet<string>> Conclude(string file, Layout layout, IReadOnlyList<string> given)
    {
        var good = columns.ToDictionary(
            column => column, column => QualityCodes.Good(Header(column), _seen[column].Keys));
        var meant = Array.FindAll(columns, column => given.Any(_seen[column].ContainsKey));
        if (meant.Any(column => !IsInverted(column)))
            meant = Array.FindAll(meant, column => !IsInverted(column));
        foreach (var column in meant.Length == 0 && given.Count > 0 ? columns : meant)
            good[column] = new HashSet<string>(given, StringComparer.OrdinalIgnoreCase);

        // Beside a quality that is understood, a second one's usual code is taken for its good one.
        var understood = layout.Blocks.SelectMany(block => block.Values)
            .Where(value => value.Qualities.Any(column => good.GetValueOrDefault(column) is not null))
            .SelectMany(value => value.Qualities).ToHashSet();
        return columns.ToDictionary(column => column, column => good[column] ?? Usual(column));

        string Header(int column) => layout.Columns[column].Header;

        bool IsInverted(int column) => QualityCodes.TrueIsGood(Header(column)) == false;

        HashSet<string> Usual(int column)
        {
            var usual = _seen[column].MaxBy(code => code.Value);
            var isIdle = _seen[column].Count == 1 && QualityCodes.Flag(usual.Key) is not null;
            if (isIdle || usual.Key == ""
                || (understood.Contains(column) && usual.Value > 0.8 * _seen[column].Values.Sum()))
            {
                return new HashSet<string>([usual.Key], StringComparer.OrdinalIgnoreCase);
            }
            throw new RecordingException(
                $"{file}, from line {layout.Preview.FirstLine}: column {layout.Columns[column].Quoted} holds "
                + $"{Findings.List(_seen[column].Keys)}, and systems differ on which of these is good. "
                + "Say which with --good-quality.");
        }
    }
}
