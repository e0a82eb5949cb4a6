using System.CommandLine;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Hosting;
using OpcSyncIndex.Scada.Commissioning;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

internal sealed class InitCommand(Terminal terminal)
{
    private const int MostNamed = 5;

    private readonly SiteOptions _site = new(terminal);
    private readonly SourceArguments _server = new(terminal);
    private readonly Option<string[]> _tag = Pairs("--tag", "[NAME=]NODE", "Take this tag. May be repeated.");
    private readonly Option<string> _tags = Text(
        "--tags",
        "FILE",
        "Take the tags of a CSV file or workbook with a column Node, and perhaps Name, Group, Unit, Scale, "
        + "Field, NumberAsText, Region, SwingLimitMw, RampLimitMw, MinMw, MaxMw and Contact.");
    private readonly EncodingOption _encoding = new();
    private readonly Option<string> _group =
        Text("--group", "NAME", "The group of tags that name none. Main by default.");
    private readonly Option<string> _scan = Text("--scan", "SECONDS", "The time between scans. 1 by default.");
    private readonly Option<bool> _sum =
        new("--sum") { Description = "Take tags of one name as the feeds of one substation." };
    private readonly Option<bool> _offline =
        new("--offline") { Description = "Do not connect: take units from the list alone." };
    private readonly Option<bool> _force = new("--force") { Description = "Replace an existing configuration." };

    public static Command Create(Terminal terminal) => new InitCommand(terminal).Build();

    /// <summary>Checks that the server has each tag, and asks it for the units that the list lacks.</summary>
    private async Task<IReadOnlyList<ChosenTag>> CompleteAsync(
        ClientSession session, List<ChosenTag> tags, CancellationToken cancellation)
    {
        var nodes = tags.ConvertAll(tag => tag.Node.Resolve(session.Namespaces) ?? default);
        var values = await session.ReadValuesAsync(nodes, cancellation);
        var unknown = tags.Zip(values)
            .Where(entry => entry.Second.Status
                is StatusCode.BadNodeIdUnknown or StatusCode.BadNodeIdInvalid or StatusCode.BadAttributeIdInvalid)
            .ToArray();
        if (unknown.Length > 0)
        {
            throw new CommandException(
                $"The server has no variable {Some(unknown.Select(entry => entry.First.Node.ToString()))}. "
                + "`opcsyncindex browse` lists its tags; --offline takes them unchecked.");
        }

        var numberless = new List<string>();
        foreach (var (tag, node, read) in tags.Zip(nodes, values))
        {
            var value = (await session.Structures.DecodeAsync(node, read, cancellation)).Value;
            if (!value.IsNull && tag.Place.Find(value) is null)
                numberless.Add(tag.Node.ToString());
        }

        await WarnOfNumberlessAsync("No number was found in", numberless);
        var units = await EngineeringUnits.ReadAsync(session, nodes, cancellation);
        return [.. tags.Select((tag, index) => tag with
        {
            Node = TagCatalog.ByUri(nodes[index], session),
            Unit = tag.Unit ?? units[index],
        })];
    }

    private static string Some(IEnumerable<string?> names)
    {
        var all = names.ToArray();
        var named = string.Join(", ", all.Take(MostNamed).Select(name => PeerText.Printable(name)));
        return all.Length > MostNamed ? $"{named} and {all.Length - MostNamed} more" : named;
    }

    /// <summary>A substation's key may stand in the row of any of its feeds, or of all.</summary>
    private static void RequireAgreement(IReadOnlyList<ChosenTag> tags)
    {
        var given =
            tags.SelectMany(tag => tag.Keys.Select(key => (tag.Group, tag.Name, key.Key, key.Value))).Distinct();
        foreach (var ((_, name, key), values) in given.CountBy(one => (one.Group, one.Name, one.Key)))
        {
            if (values > 1)
            {
                throw new CommandException(
                    $"The feeds of '{PeerText.Printable(name)}' differ in {key}, which is for the whole substation. "
                    + "Give it in one row, or the same in each.");
            }
        }
    }

    private static ChosenTag Parse(string text)
    {
        // A NodeId has equals signs of its own, so the whole text is tried first.
        if (ExpandedNodeId.TryParse(text, out var whole))
            return new ChosenTag(whole);
        if (text.Split('=', 2) is [var name, var rest] && ExpandedNodeId.TryParse(rest, out var node))
            return new ChosenTag(node, name);
        return new ChosenTag(SourceArguments.NodeOf("--tag", text));
    }

    private Command Build()
    {
        var command = new Command(
            "init", "Write a configuration for a server's tags: those that you choose, or else all in W, kW, MW or GW.")
        {
            _site.Config, _site.Certs, _tag, _tags, _encoding, _group, _scan, _sum, _offline, _force,
        };
        _server.AddTo(command);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var file = _site.FileOf(parsed);
        if (File.Exists(file) && !parsed.GetValue(_force))
            throw new CommandException($"{file} exists. Name another file with --config, or replace it with --force.");
        var settings = _site.WithoutFile(parsed, Path.GetDirectoryName(Path.GetFullPath(file))!);
        var target = OutputFile.Check(_site.Config.Name, file, settings);
        var source = _server.SourceOf(parsed, []);
        var scanSeconds = parsed.GetValue(_scan) is { } scan ? Numbers.Parse(_scan.Name, scan) : 1;
        var listed = Listed(parsed);
        var isOffline = parsed.GetValue(_offline);
        var isContradictory = listed is null ? isOffline : !_server.FilterOf(parsed).IsEmpty;
        if (isContradictory)
        {
            throw new CommandException(
                "Choose the tags either with --tag and --tags, or by browsing with --name and --unit. "
                + "--offline needs the first.");
        }

        async Task<IReadOnlyList<ChosenTag>> ChooseAsync(ClientSession session)
        {
            var found = listed is null
                ? await BrowseAsync(session, parsed, cancellation)
                : await CompleteAsync(session, listed, cancellation);
            return await InstrumentRanges.AddAsync(session, found, cancellation);
        }

        var chosen = isOffline
            ? listed!
            : await _server.InSessionAsync(source, _site.CertificatesOf(settings), ChooseAsync, cancellation);
        if (chosen.Count < 2)
        {
            var ending = listed is null
                ? "matched. Look with `opcsyncindex browse`, then choose with --name, --tag or --tags"
                : "is listed";
            throw new CommandException($"A group needs at least 2 tags, and {chosen.Count} {ending}.");
        }

        var usualGroup = parsed.GetValue(_group) ?? "Main";
        var tags = ChosenTag.Named([.. chosen.Select(tag => tag with { Group = tag.Group ?? usualGroup })]);
        var substations = tags.CountBy(tag => (tag.Group, tag.Name)).ToList();
        if (!parsed.GetValue(_sum) && substations.Find(substation => substation.Value > 1).Key.Name is { } shared)
        {
            throw new CommandException(
                $"'{PeerText.Printable(shared)}' is also the name of another tag of its group. Rename one, or "
                + "give --sum if they are feeds of one substation.");
        }

        RequireAgreement(tags);
        var sizes = substations.CountBy(substation => substation.Key.Group!);
        if (sizes.FirstOrDefault(group => group.Value is < 2 or > Detector.MaxSubstations) is { Key: not null } odd)
        {
            throw new CommandException(
                $"A group has 2 to {Detector.MaxSubstations} substations, but '{PeerText.Printable(odd.Key)}' "
                + $"would have {odd.Value}. The groups are {Some(tags.Select(tag => tag.Group).Distinct())}; a "
                + "list's column Group sets them.");
        }

        NewConfiguration.Write(file, target, source, settings.CertificateDirectory, tags, scanSeconds);

        var unsure = tags.Where(tag => tag.Scale is null && EngineeringUnits.ScaleOf(tag.Unit) is null).ToArray();
        if (unsure.Length > 0)
        {
            await terminal.Error.WriteLineAsync(
                $"warning: No unit of active power is known for {Some(unsure.Select(tag => tag.Name))}. "
                + "They are taken as MW: check their Scale.");
        }

        await terminal.Out.WriteLineAsync(
            $"Wrote {file}: {substations.Count} substations in {Some(tags.Select(tag => tag.Group).Distinct())}.");
        if (source is { UserName: not null, PasswordFile: null })
        {
            var advice = Site.IsInstalled(file)
                ? "Put it in a file beside this one, and add"
                : $"Set {NewConfiguration.PasswordVariable}, or add";
            await terminal.Error.WriteLineAsync($"The password is not in it. {advice} a PasswordFile.");
        }

        await terminal.Error.WriteLineAsync(Site.IsInstalled(file)
            ? $"Next: {Site.AsAdministrator("opcsyncindex check")}, then {Site.StartCommand}"
            : $"Next: opcsyncindex check --config {ApplicationCertificates.Quoted(file)}");
        return ExitStatus.Done;
    }

    /// <summary>Null if the tags are to be found by browsing.</summary>
    private List<ChosenTag>? Listed(ParseResult parsed)
    {
        var tags = (parsed.GetValue(_tag) ?? []).Select(Parse).ToList();
        var notes = new List<string>();
        var place = _server.PlaceOf(parsed);
        if (parsed.GetValue(_tags) is { } list)
            tags.AddRange(TagList.Read(list, _encoding.Read(parsed), terminal.OpenInput, notes));
        else if (tags.Count == 0)
            return null;
        notes.ForEach(terminal.Error.WriteLine);
        return tags.ConvertAll(tag => tag.Place == default ? tag with { Place = place } : tag);
    }

    private async Task<IReadOnlyList<ChosenTag>> BrowseAsync(
        ClientSession session, ParseResult parsed, CancellationToken cancellation)
    {
        // A name also matches the voltages and breakers beside a power; a tag without a unit gets the benefit of
        // the doubt.
        var filter = _server.FilterOf(parsed);
        var found = await _server.FindAsync(session, parsed, cancellation);
        var powers = found.Where(MayBePower)
            .ToLookup(tag => tag.Place != default || tag.Value.Value.IsNumber || tag.Value.Value.IsNull);
        var leftOut = powers[false].Where(tag => NumberPlace.In(tag.Value.Value).Any());
        await WarnOfNumberlessAsync(
            "Left out, as not plain numbers:", [.. leftOut.Select(tag => string.Join('/', tag.Path))]);
        return
        [
            .. from tag in powers[true]
               select new ChosenTag(tag.Node, Unit: tag.Unit) { Path = tag.Path, Place = tag.Place },
        ];

        bool MayBePower(FoundTag tag) => filter.Units.Count > 0
            || EngineeringUnits.ScaleOf(tag.Unit) is not null
            || (tag.Unit is null && (!filter.IsEmpty || tag.Place.Field is not null));
    }

    private async Task WarnOfNumberlessAsync(string lead, List<string> tags)
    {
        if (tags.Count > 0)
        {
            await terminal.Error.WriteLineAsync(
                $"warning: {lead} {Some(tags)}. `opcsyncindex browse` shows the --field or --number-as-text "
                + "that each needs.");
        }
    }
}
