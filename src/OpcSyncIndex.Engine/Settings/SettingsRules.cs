using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>What must hold beyond each key's type and range.</summary>
internal sealed class SettingsRules(IAddressSyntax addresses)
{
    private readonly List<SettingFault> _faults = [];

    public static IReadOnlyList<SettingFault> Check(ServiceSettings settings, IAddressSyntax addresses)
    {
        var rules = new SettingsRules(addresses);
        rules.CheckServer(settings.Server);
        rules.CheckWeb(settings.Web);
        foreach (var (index, source) in settings.Sources.Index())
            rules.CheckSource(source, $"Sources[{index}]");
        foreach (var (index, group) in settings.Groups.Index())
            rules.CheckGroup(group, $"Groups[{index}]", [.. settings.Sources.Select(source => source.Name)]);
        var tags = settings.Groups.SelectMany(group => group.Substations)
            .Sum(substation => Math.Max(1, substation.Feeds.Count));
        rules.Require(
            tags <= ServiceSettings.MaxTags,
            "Groups",
            $"have more than the limit of {ServiceSettings.MaxTags} tags in all.");
        return [.. rules._faults, .. NameRules.Check(settings)];
    }

    private static string Quoted(string? text) => $"'{Printable.Line(text)}'";

    private void CheckServer(ServerSettings server)
    {
        CheckEndpoint(server.Endpoint, "Server.Endpoint");
        foreach (var (index, client) in server.ReverseConnect.Index())
            CheckEndpoint(client, $"Server.ReverseConnect[{index}]");

        if (server.ApplicationUri is { } uri)
            CheckApplicationUri(uri);
        CheckHostNames(server.HostNames, "Server.HostNames");
    }

    private void CheckHostNames(IEnumerable<string> hosts, string key)
    {
        foreach (var (index, host) in hosts.Index())
        {
            var isHost = Uri.CheckHostName(host) != UriHostNameType.Unknown;
            Require(isHost, $"{key}[{index}]", $"must be a DNS name or an IP address, not {Quoted(host)}.");
        }
    }

    private void CheckApplicationUri(string text)
    {
        const string Key = "Server.ApplicationUri";
        var isPlainAscii = text.All(letter => letter is > ' ' and <= '~');
        if (!isPlainAscii || !Uri.TryCreate(text, UriKind.Absolute, out var uri) || uri.IsFile)
        {
            const string Wanted = "a URI such as urn:host:opcsyncindex, in ASCII and without spaces";
            _faults.Add(new(Key, $"must be {Wanted}, not {Quoted(text)}."));
            return;
        }

        // A certificate holds the URI as the framework normalizes it, and peers compare the two letter by letter.
        Require(uri.AbsoluteUri == text, Key, $"must be written as {uri.AbsoluteUri}.");
    }

    private void CheckWeb(WebSettings web)
    {
        CheckHostNames(web.HostNames, "Web.HostNames");
        if (web.Url is null)
            return;
        if (!Uri.TryCreate(web.Url, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            const string Wanted = "an address such as http://127.0.0.1:8080, without a path, or null for no page";
            _faults.Add(new("Web.Url", $"must be {Wanted}; not {Quoted(web.Url)}."));
        }
        else if (url.Scheme == "https")
        {
            Require(web.CertificateFile is not null, "Web.CertificateFile", "is needed with https.");
            Require(web.KeyFile is not null, "Web.KeyFile", "is needed with https.");
        }
        else if (!WebSettings.IsLoopback(url.DnsSafeHost))
        {
            _faults.Add(new("Web.Url", "must use https, with CertificateFile and KeyFile, unless it is on loopback."));
        }
    }

    private void CheckSource(SourceSettings source, string place)
    {
        foreach (var (index, endpoint) in source.Endpoints.Index())
            CheckEndpoint(endpoint, $"{place}.Endpoints[{index}]");
        if (source.ReverseConnect is { } listening)
            CheckEndpoint(listening, $"{place}.ReverseConnect");
        var isSecured = source.Security != SourceSecurity.None;
        Require(
            source.ServerCertificateFile is null || isSecured,
            $"{place}.ServerCertificateFile",
            "does not go with Security None.");
        Require(
            source.SecurityPolicy is null || isSecured, $"{place}.SecurityPolicy", "does not go with Security None.");
        CheckUser(source, place);
    }

    private void CheckUser(SourceSettings source, string place)
    {
        if (source is { Password: not null, PasswordFile: not null })
            _faults.Add(new($"{place}.PasswordFile", "does not go with Password. Give one of them."));
        var hasPassword = source.Password is not null || source.PasswordFile is not null;
        if (hasPassword && source.UserName is null)
            _faults.Add(new($"{place}.UserName", "is needed with a password."));
        if (source is { UserName: not null, UserCertificateFile: not null })
            _faults.Add(new($"{place}.UserCertificateFile", "does not go with UserName. Give one of them."));
        if (source is { UserCertificateFile: not null, UserKeyFile: null })
            _faults.Add(new($"{place}.UserKeyFile", "is needed with UserCertificateFile."));
        if (source is { UserKeyFile: not null, UserCertificateFile: null })
            _faults.Add(new($"{place}.UserCertificateFile", "is needed with UserKeyFile."));
    }

    private void CheckGroup(GroupSettings group, string place, string[] sources)
    {
        foreach (var (index, band) in group.Bands.Index())
        {
            var isFree = !Results.BandTags.ReservedNames.Contains(band.Name);
            Require(isFree, $"{place}.Bands[{index}].Name", "is that of a substation's own tag. Choose another.");
        }

        var ofBands = FrequencyBand.Validate(group.FrequencyBands(), group.Detector.ScanSeconds);
        foreach (var fault in group.Detector.Validate().Concat(ofBands))
            _faults.Add(new($"{place}.{fault.Property}", fault.Message + "."));
        foreach (var (index, substation) in group.Substations.Index())
            CheckSubstation(substation, $"{place}.Substations[{index}]", sources);
    }

    private void CheckSubstation(SubstationSettings substation, string place, string[] sources)
    {
        CheckSourceName(substation.Source, place, sources);
        if (substation.Feeds.Count > 0)
            CheckFeeds(substation, place, sources);
        else if (substation.Node is { } node)
            CheckTag(node, substation.Field, place);
        else
            _faults.Add(new($"{place}.Node", "is missing. Give the substation's tag there, or several in Feeds."));
        if (NameRules.FaultOf(substation.Region ?? "") is { } fault)
            _faults.Add(new($"{place}.Region", fault));
        Require(substation.Scale != 0, $"{place}.Scale", "must not be 0.");
        Require(!(substation.MaxMw <= substation.MinMw), $"{place}.MaxMw", "must be above MinMw.");
    }

    private void CheckFeeds(SubstationSettings substation, string place, string[] sources)
    {
        const string InEachFeed = "does not go with Feeds. Give it in each feed.";
        Require(substation.Node is null, $"{place}.Node", InEachFeed);
        Require(substation.Field is null, $"{place}.Field", InEachFeed);
        Require(substation.NumberAsText == NumberAsText.No, $"{place}.NumberAsText", InEachFeed);

        var seen = new HashSet<(string Source, string Node, string? Field)>();
        foreach (var (index, feed) in substation.Feeds.Index())
        {
            var at = $"{place}.Feeds[{index}]";
            if (feed.Source is not null)
                CheckSourceName(feed.Source, at, sources);
            CheckTag(feed.Node, feed.Field, at);
            Require(feed.Scale != 0, $"{at}.Scale", "must not be 0.");
            var isNew = seen.Add((feed.Source ?? substation.Source, feed.Node, feed.Field));
            Require(isNew, $"{at}.Node", "is in an earlier feed too, so its power would count twice.");
        }
    }

    private void CheckSourceName(string name, string place, string[] sources)
    {
        if (sources.Length == 0 || sources.Contains("") || sources.Contains(name))
            return;
        var hint = Spelling.Nearest(name, sources) is { } nearest
            ? $"Did you mean {Quoted(nearest)}?"
            : $"The sources are {Quoted(string.Join("', '", sources))}.";
        _faults.Add(new($"{place}.Source", $"there is no source {Quoted(name)}. {hint}"));
    }

    private void CheckTag(string node, string? field, string place)
    {
        const string Hint = "`opcsyncindex browse` lists them.";
        if (!addresses.IsNode(node))
        {
            _faults.Add(
                new($"{place}.Node", $"must be a NodeId such as nsu=urn:ems;s=Bus4.MW, not {Quoted(node)}. {Hint}"));
        }

        if (field is not null && !addresses.IsField(field))
            _faults.Add(new($"{place}.Field", $"must be a path such as mag.f or [2], not {Quoted(field)}. {Hint}"));
    }

    private void CheckEndpoint(string text, string key)
    {
        // An address with a password in it is refused, and so must not be quoted.
        var mistake = text.Contains('@') ? "without a user" : $"not {Quoted(text)}";
        Require(addresses.IsEndpoint(text), key, $"must be an address such as opc.tcp://host:4840, {mistake}.");
    }

    private void Require(bool holds, string key, string message)
    {
        if (!holds)
            _faults.Add(new(key, message));
    }
}
