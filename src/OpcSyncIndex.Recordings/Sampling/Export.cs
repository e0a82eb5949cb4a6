using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>One file whose form is understood. <paramref name="Tags"/> pairs each tag's key in the file with its name.</summary>
internal sealed partial record Export(string Name, TableFormat Format, Layout Layout, Conventions Conventions, List<(string Key, string Name)> Tags)
{
    /// <summary>Whether some time had no zone of its own. Known once the file has been read.</summary>
    public bool HasLocalTimes { get; set; }

    public static Export Inspect(InputFile file, RecordingOptions options, Findings findings, CancellationToken cancellation)
    {
        var found = new List<(TableFormat Format, Layout Layout)>();
        foreach (var candidate in file.Formats(options, findings))
        {
            using var table = candidate.Open();
            if (Preview.Read(table) is { } preview && new LayoutFinder(file.Name, preview, options, findings).Find() is { Blocks.Length: > 0 } fits)
                found.Add((candidate, fits));
            if (found.Count > 0 && candidate.Separator != 0)
                break;
        }

        if (found.Count > 1)
            throw new RecordingException($"{file.Name} has recordings on {string.Join(" and ", found.Select(sheet => sheet.Format.Description))}. Choose with --sheet.");
        if (found is not [var (format, layout)])
        {
            throw new RecordingException(
                $"{file.Name}: there are no data rows among the first 400: none has a date and time with numbers beside it. Rows should look like "
                + "'2026-01-15 08:58:00,247.8,224.3'. If the times are plain seconds, name their column with --time-column.");
        }

        var conventions = Conventions.Settle(format, layout, options, cancellation);
        var tags = layout.IsLong ? NamesOf(conventions.TagKeys) : [.. layout.Blocks.SelectMany(block => block.Values).Select(value => (value.Name, value.Name))];
        if (tags.Find(tag => tag.Name.Length > Limits.NameLength).Name is { } tooLong)
            throw new RecordingException($"{file.Name}: the name {Findings.Quote(tooLong)} passes the limit of {Limits.NameLength} characters. Shorten it.");
        return new Export(file.Name, format, layout, conventions, tags);
    }

    /// <summary>Names a long file's tags by the parts that tell them apart, in an order that does not depend on that of the rows.</summary>
    private static List<(string Key, string Name)> NamesOf(HashSet<string> keys)
    {
        // WinCC logs its own starts and stops as $RT_OFF$ and the like.
        var parts = keys.Where(key => key is not ("" or ['$', .., '$'])).ToDictionary(key => key, key => key.Split(Layout.KeySeparator));
        var telling = Enumerable.Range(0, parts.Count == 0 ? 0 : parts.Values.Min(part => part.Length))
            .Where(i => parts.Values.DistinctBy(part => part[i]).Skip(1).Any()).DefaultIfEmpty(0).ToList();
        return [.. parts
            .Select(tag => (tag.Key, Name: CsvWriter.Unguard(string.Join(' ', telling.Select(i => tag.Value[i])))))
            .OrderBy(tag => Digits().Replace(tag.Name, digits => digits.Value.PadLeft(12, '0')), StringComparer.OrdinalIgnoreCase)
            .ThenBy(tag => tag.Name, StringComparer.Ordinal)];
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
