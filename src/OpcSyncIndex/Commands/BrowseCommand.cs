using System.CommandLine;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Scada.Commissioning;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Commands;

internal static class BrowseCommand
{
    public static Command Create(Terminal terminal)
    {
        var (site, server) = (new SiteOptions(terminal), new SourceArguments(terminal));
        var csv = new Option<bool>("--csv") { Description = "Write a tag list to edit and give to `init --tags`." };
        var command = new Command("browse", "List a server's tags, each with its value, its unit and a NodeId to paste.") { csv, site.Config, site.Certs };
        server.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var settings = site.LoadOrDefault(parsed);
            var tags = await server.InSessionAsync(server.SourceOf(parsed, settings.Sources), site.CertificatesOf(settings), session => server.FindAsync(session, parsed, cancellation), cancellation);
            if (parsed.GetValue(csv))
                WriteCsv(terminal.Out, tags);
            else if (tags.Count > 0)
                TextTable.Write(terminal.Out, ["Tag", "Value", "Unit", "Node"], tags.Select(tag => new[] { string.Join('/', tag.Path), ValueOf(tag.Value), tag.Unit ?? "", NodeOf(tag) }));
            await terminal.Error.WriteLineAsync(tags.Count > 0 || server.FilterOf(parsed).IsEmpty ? $"{tags.Count} tags." : "No tag matches. Many servers give no units: try --name, or no filter.");
            return ExitStatus.Done;
        });
        return command;
    }

    private static string NodeOf(FoundTag tag) => PeerText.Printable(tag.Node.ToString(), 4096);

    private static string ValueOf(DataValue value) =>
        value.Status.IsBad ? value.Status.Name
        : (value.Value.Value is double number ? FormattableString.Invariant($"{number:G8}") : PeerText.Printable(value.Value.ToString(), 30)) + (value.Status.IsGood ? "" : $" ({value.Status.Name})");

    private static void WriteCsv(TextWriter output, IReadOnlyList<FoundTag> tags)
    {
        output.WriteLine("Name,Node,Unit,Group,Path,Value");
        foreach (var (tag, chosen) in tags.Zip(ChosenTag.Named([.. tags.Select(tag => new ChosenTag(tag.Node) { Path = tag.Path })])))
            output.WriteLine(string.Join(',', Cell(chosen.Name), Cell(NodeOf(tag)), Cell(tag.Unit), "", Cell(string.Join('/', tag.Path)), tag.Value.Value.IsNumber ? ValueOf(tag.Value) : Cell(ValueOf(tag.Value))));

        // Always quoted, because a NodeId has semicolons, at which some spreadsheets would split it.
        static string Cell(string? text) => text is null ? "" : CsvText.Cell(text, alwaysQuoted: true);
    }
}
