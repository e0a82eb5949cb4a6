using System.CommandLine;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Scada.Commissioning;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Commands;

internal static class BrowseCommand
{
    private const string NoMatchNote = "No tag matches. Many servers give no units: try --name, or no filter.";

    private static readonly string PlacesNote =
        "Where a row has settings, put them beside its Node, or give `init` --field and --number-as-text. "
        + $"Listed are up to {NumberPlace.MostElements} elements of an array, and {NumberPlace.MostInTag} "
        + "numbers of a tag.";

    public static Command Create(Terminal terminal)
    {
        var site = new SiteOptions(terminal);
        var server = new SourceArguments(terminal);
        var csv = new Option<bool>("--csv") { Description = "Write a tag list to edit and give to `init --tags`." };
        var command = new Command(
            "browse", "List a server's tags, each with its value, its unit and a NodeId to paste.")
        {
            csv, site.Config, site.Certs,
        };
        server.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var settings = site.LoadOrDefault(parsed);
            var source = server.SourceOf(parsed, settings.Sources);
            var certificates = site.CertificatesOf(settings);
            var tags = await server.InSessionAsync(
                source, certificates, session => server.FindAsync(session, parsed, cancellation), cancellation);
            var rows = tags.SelectMany(tag => tag.Place == default ? tag.Numbers() : [tag]).ToList();
            if (parsed.GetValue(csv))
                WriteCsv(terminal.Out, rows);
            else if (rows.Count > 0)
                WriteTable(terminal.Out, rows);
            if (rows.Exists(row => row.Place != default))
                await terminal.Error.WriteLineAsync(PlacesNote);
            if (tags.Count > 0 || server.FilterOf(parsed).IsEmpty)
                await terminal.Error.WriteLineAsync($"{tags.Count} tags.");
            else
                await terminal.Error.WriteLineAsync(NoMatchNote);
            return ExitStatus.Done;
        });
        return command;
    }

    private static string NodeOf(FoundTag tag) => PeerText.Printable(tag.Node.ToString(), 4096);

    private static string ValueOf(DataValue value)
    {
        if (value.Status.IsBad)
            return value.Status.Name;
        var text = value.Value.Value switch
        {
            double number => FormattableString.Invariant($"{number:G8}"),
            EncodedStructure => "(a structure, not described)",
            DecodedStructure => "(a structure)",
            IStructure standard => $"({standard.GetType().Name})",
            Variant[] elements => $"({elements.Length} elements)",
            _ => PeerText.Printable(value.Value.ToString(), 30),
        };
        return value.Status.IsGood ? text : $"{text} ({value.Status.Name})";
    }

    private static void WriteTable(TextWriter output, List<FoundTag> tags)
    {
        string[] header = ["Tag", "Value", "Unit", "Node", "Settings"];
        var columns = tags.Exists(tag => tag.Place != default) ? header.Length : header.Length - 1;
        TextTable.Write(output, header[..columns], tags.Select(tag => RowOf(tag)[..columns]));

        static string[] RowOf(FoundTag tag) =>
        [
            string.Join('/', tag.Path), ValueOf(tag.Value), tag.Unit ?? "", NodeOf(tag),
            PeerText.Printable(tag.Place.ToString()),
        ];
    }

    private static void WriteCsv(TextWriter output, IReadOnlyList<FoundTag> tags)
    {
        output.WriteLine("Name,Node,Unit,Group,Path,Value,Field,NumberAsText");
        var named = ChosenTag.Named(
            [.. tags.Select(tag => new ChosenTag(tag.Node) { Path = tag.Path, Place = tag.Place })]);
        foreach (var (tag, chosen) in tags.Zip(named))
        {
            var path = string.Join('/', tag.Path);
            var value = tag.Value.Value.IsNumber ? ValueOf(tag.Value) : Cell(ValueOf(tag.Value));
            var spelling = tag.Place.NumberAsText == NumberAsText.No ? "" : tag.Place.NumberAsText.ToString();
            string[] cells =
            [
                Cell(chosen.Name), Cell(NodeOf(tag)), Cell(tag.Unit), "", Cell(path), value,
                Cell(tag.Place.Field), spelling,
            ];
            output.WriteLine(string.Join(',', cells));
        }

        // Always quoted, because a NodeId has semicolons, at which some spreadsheets would split it.
        static string Cell(string? text) => text is null ? "" : CsvText.Cell(text, alwaysQuoted: true);
    }
}
