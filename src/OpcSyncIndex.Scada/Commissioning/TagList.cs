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
/// units and scales.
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
                return Rows(table, header, format.Separator);
        }

        // Without a header, each line is one NodeId and nothing else.
        using var lines = formats[0].Open();
        return Rows(lines, header: null, formats[0].Separator);
    }

    private static string[]? FindHeader(Table table)
    {
        for (var row = 0; row < RowsBeforeHeader && table.Read(); row++)
        {
            var header = Array.ConvertAll(table.CopyRow(), PlainHeading);
            if (header.Intersect(NodeHeaders).Any())
                return header;
        }

        return null;
    }

    private static string PlainHeading(string cell)
    {
        var letters = cell.Normalize(NormalizationForm.FormKC)
            .Where(letter => letter is not (' ' or '_' or '-' or '\uFEFF'));
        return string.Concat(letters).ToLowerInvariant();
    }

    private static List<ChosenTag> Rows(Table table, string[]? header, char separator)
    {
        var nodeColumn = header is null ? 0 : Column(NodeHeaders);
        var nameColumn = Column(NameHeaders);
        var groupColumn = Column(GroupHeaders);
        var unitColumn = Column(UnitHeaders);
        var scaleColumn = Column(ScaleHeaders);
        var fieldColumn = Column(FieldHeaders);
        var textColumn = Column(TextHeaders);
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
            tags.Add(new(id, Name(nameColumn), Name(groupColumn), Cell(unitColumn), factor) { Place = place });
        }

        return tags;

        int Column(string[] spellings) => spellings
            .Select(spelling => Array.IndexOf(header ?? [], spelling))
            .FirstOrDefault(column => column >= 0, -1);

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

    private static double ScaleOf(string text, Table table)
    {
        var plain = text.Normalize(NormalizationForm.FormKC).Replace('\u2212', '-');
        if (plain.TrimStart('-').Split(',') is [[not '0', ..] and { Length: <= 3 }, { Length: 3 }])
        {
            throw table.Error(
                $"the scale {Findings.Quote(text)} could be read in two ways. "
                + "Write it without a thousands mark, or with a decimal point.");
        }

        var withPoint = plain.Replace(',', '.');
        var isNumber = double.TryParse(withPoint, NumberStyles.Float, CultureInfo.InvariantCulture, out var scale);
        if (!isNumber || !double.IsFinite(scale) || scale == 0)
            throw table.Error($"the scale {Findings.Quote(text)} is not a number such as 0.001, or is 0.");
        return scale;
    }
}
