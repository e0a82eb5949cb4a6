using System.Globalization;
using System.Text;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Recordings.Tables;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>
/// Reads an engineer's list of tags: a CSV file or workbook with a column of NodeIds, and perhaps names, groups,
/// units, scales and further keys of the substations.
/// </summary>
public static class TagList
{
    private const int RowsBeforeHeader = 20;

    private static readonly string[] NodeHeaders = ["node", "nodeid", "opcuanode", "opcuanodeid", "address", "tag"];
    private static readonly string[] NameHeaders = ["substation", "name", "substationname", "tagname"];
    private static readonly string[] GroupHeaders = ["group", "groupname"];
    private static readonly string[] UnitHeaders = ["unit", "units", "engineeringunits", "eu"];
    private static readonly string[] ScaleHeaders = ["scale", "factor", "multiplier"];
    private static readonly string[] FieldHeaders = ["field"];
    private static readonly string[] TextHeaders = ["numberastext"];

    /// <exception cref="RecordingException">With the line at fault.</exception>
    public static IReadOnlyList<ChosenTag> Read(
        string path, Encoding? encoding, Func<Stream> standardInput, ICollection<string> notes)
    {
        using var file = InputFile.Open(path, standardInput, CancellationToken.None);
        var findings = new Findings();
        var formats = file.Formats(new RecordingOptions { Encoding = encoding }, findings)
            .FindAll(format => format.Separator != ' ');
        foreach (var sentence in findings.Sentences())
            notes.Add(sentence);
        foreach (var format in formats)
        {
            using var table = format.Open();
            if (FindHeader(table) is { } header)
                return Rows(table, header, format.Separator, notes);
        }

        // Without a header, each line is one NodeId and nothing else.
        using var lines = formats[0].Open();
        return Rows(lines, header: null, formats[0].Separator, notes);
    }

    private static string[]? FindHeader(Table table)
    {
        for (var row = 0; row < RowsBeforeHeader && table.Read(); row++)
        {
            var header = table.CopyRow();
            if (header.Select(PlainHeading).Intersect(NodeHeaders).Any())
                return header;
        }

        return null;
    }

    private static string PlainHeading(string cell)
    {
        var letters = cell.Normalize(NormalizationForm.FormKC)
            .Where(letter => letter is not (' ' or '\n' or '\r' or '_' or '-' or '(' or ')' or '[' or ']' or '\uFEFF'));
        return string.Concat(letters).ToLowerInvariant();
    }

    private static List<ChosenTag> Rows(Table table, string[]? header, char separator, ICollection<string> notes)
    {
        var headings = Array.ConvertAll(header ?? [], PlainHeading);
        var read = new HashSet<int>();
        var named = headings.Index().Where(heading => heading.Item != "").Select(heading => heading.Index).ToHashSet();
        var nodeColumn = header is null ? 0 : Column(NodeHeaders);
        var nameColumn = Column(NameHeaders);
        var groupColumn = Column(GroupHeaders);
        var unitColumn = Column(UnitHeaders);
        var scaleColumn = Column(ScaleHeaders);
        var fieldColumn = Column(FieldHeaders);
        var textColumn = Column(TextHeaders);
        var keyColumns = SubstationColumn.All.Select(key => (Key: key, Column: Column(key.Headings))).ToList();
        var tags = new List<ChosenTag>();
        while (table.Read())
        {
            var cells = table.CopyRow();
            var last = Array.FindLastIndex(cells, cell => cell.Length > 0);
            if (last < 0 || cells[0].StartsWith('#'))
                continue;
            var isNode = ExpandedNodeId.TryParse(Cell(nodeColumn) ?? "", out var id);
            if (header is null && (!isNode || last > 0 || cells[0].Contains(',')))
            {
                throw table.Error(
                    "the list needs a header row with a column Node, and perhaps Name, Group, Unit and Scale.");
            }

            if (!isNode)
            {
                var hint = separator == ';' ? " Between semicolons, a NodeId needs quotation marks." : "";
                throw table.Error(
                    $"{Findings.Quote(Cell(nodeColumn))} is not a NodeId such as nsu=urn:ems;s=Bus4.MW.{hint}");
            }

            if (last >= header?.Length)
            {
                throw table.Error(
                    "the row has more cells than the header. "
                    + $"Put quotation marks round a cell that holds '{separator}'.");
            }

            if (Name(nameColumn) is { } given && NameRules.FaultOf(given) is { } fault)
                throw table.Error($"the name {Findings.Quote(given)} {fault}");
            if (tags.Count == ServiceSettings.MaxTags)
                throw table.Error($"the list passes the limit of {ServiceSettings.MaxTags} tags.");
            var place = new NumberPlace(FieldOf(Cell(fieldColumn), table), SpellingOf(Cell(textColumn), table));
            double? factor = Cell(scaleColumn) is { } text ? ScaleOf(text, table) : null;
            var keys = keyColumns.Where(one => Cell(one.Column) is not null)
                .ToDictionary(one => one.Key.Key, one => ValueOf(one.Key, Name(one.Column)!, separator, table));
            tags.Add(
                new(id, Name(nameColumn), Name(groupColumn), Cell(unitColumn), factor) { Place = place, Keys = keys });
            named.UnionWith(Enumerable.Range(0, last + 1).Where(column => cells[column].Length > 0));
        }

        if (header is not null && named.Except(read).Order().Select(TitleOf).ToList() is [_, ..] ignored)
            notes.Add(IgnoredNote(ignored));
        return tags;

        int Column(string[] spellings)
        {
            var column =
                spellings.Select(spelling => Array.IndexOf(headings, spelling)).FirstOrDefault(at => at >= 0, -1);
            read.Add(column);
            return column;
        }

        string TitleOf(int column) => headings[column] == "" ? $"column {column + 1}" : Findings.Quote(header![column]);

        // Names that look alike must be alike: they become NodeIds, and join tags into groups.
        string? Name(int column) => Cell(column)?.Normalize().Replace('\u00A0', ' ');

        string? Cell(int column)
        {
            var cell = table[column];

            // The apostrophe is what keeps a spreadsheet from taking a cell for a formula.
            if (cell is ['\'', '=' or '+' or '-' or '@', ..])
                cell = cell[1..];
            return cell.IsEmpty ? null : cell.ToString();
        }
    }

    private static string? FieldOf(string? text, Table table) => text is null || FieldPath.TryParse(text, out _)
        ? text
        : throw table.Error($"the field {Findings.Quote(text)} is not a path such as mag.f or [2].");

    private static NumberAsText SpellingOf(string? text, Table table)
    {
        if (text is null)
            return NumberAsText.No;
        return text.All(char.IsLetter) && Enum.TryParse<NumberAsText>(text, ignoreCase: true, out var spelling)
            ? spelling
            : throw table.Error($"NumberAsText is {Findings.Quote(text)}, not DecimalPoint, DecimalComma or empty.");
    }

    private static string IgnoredNote(List<string> ignored) =>
        $"warning: These columns of the list are ignored: {string.Join(", ", ignored)}. Those that are read are Node, "
        + "Name, Group, Unit, Scale, Field, NumberAsText, "
        + $"{string.Join(", ", SubstationColumn.All.Select(one => one.Key))}.";

    private static object ValueOf(SubstationColumn column, string text, char separator, Table table)
    {
        if (text.Length > column.LongestText)
            throw table.Error($"{column.Key} is longer than the limit of {column.LongestText} characters.");
        if (column.LongestText is not null)
            return text;
        var isInMw =
            column.Key.EndsWith("Mw", StringComparison.Ordinal) && text.EndsWith("MW", StringComparison.Ordinal);
        var digits = isInMw ? text[..^"MW".Length].TrimEnd() : text;

        // Where semicolons part the cells, a point may mark the thousands just as a comma may.
        var number = NumberOf(column.Key, digits, separator == ';' ? [',', '.'] : [','], table);
        if (number is null || (column.IsPositive && number <= 0))
        {
            var wanted = column.IsPositive ? "a number above 0" : "a number";
            throw table.Error($"{column.Key} {Findings.Quote(text)} is not {wanted}. Leave the cell empty for none.");
        }

        return number;
    }

    private static double ScaleOf(string text, Table table) =>
        NumberOf("the scale", text, [','], table) is { } scale and not 0
            ? scale
            : throw table.Error($"the scale {Findings.Quote(text)} is not a number such as 0.001, or is 0.");

    /// <summary>Null if it is none.</summary>
    private static double? NumberOf(string what, string text, char[] thousandsMarks, Table table)
    {
        var plain = text.Normalize(NormalizationForm.FormKC).Replace('\u2212', '-');
        if (plain.TrimStart('-').Split(thousandsMarks) is [[not '0', ..] and { Length: <= 3 }, { Length: 3 }])
        {
            throw table.Error(
                $"{what} {Findings.Quote(text)} could be read in two ways. "
                + "Write it without a thousands mark, or with another number of decimals.");
        }

        var withPoint = plain.Replace(',', '.');
        var isNumber = double.TryParse(withPoint, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }
}
