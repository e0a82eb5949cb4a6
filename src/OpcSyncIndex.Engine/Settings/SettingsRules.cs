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
        rules.Require(settings.Groups.Sum(group => group.Substations.Count) <= ServiceSettings.MaxTags, "Groups", $"have more than the limit of {ServiceSettings.MaxTags} substations in all.");
        return [.. rules._faults, .. NameRules.Check(settings)];
    }

    private static string Quoted(string? text) => $"'{Printable.Line(text)}'";

    private void CheckServer(ServerSettings server)
    {
        CheckEndpoint(server.Endpoint, "Server.Endpoint");

        // A certificate holds the URI as the framework normalizes it, and peers compare the two letter by letter.
        if (server.ApplicationUri is { } text)
        {
            var isUri = Uri.TryCreate(text, UriKind.Absolute, out var uri) && !uri.IsFile && text.All(letter => letter is > ' ' and <= '~');
            Require(isUri, "Server.ApplicationUri", $"must be a URI such as urn:host:opcsyncindex, in ASCII and without spaces, not {Quoted(text)}.");
            Require(!isUri || uri!.AbsoluteUri == text, "Server.ApplicationUri", $"must be written as {(isUri ? uri!.AbsoluteUri : "")}.");
        }

        foreach (var (index, host) in server.HostNames.Index())
            Require(Uri.CheckHostName(host) != UriHostNameType.Unknown, $"Server.HostNames[{index}]", $"must be a DNS name or an IP address, not {Quoted(host)}.");
    }

    private void CheckWeb(WebSettings web)
    {
        if (web.Url is null)
            return;
        if (!Uri.TryCreate(web.Url, UriKind.Absolute, out var url) || url is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            _faults.Add(new("Web.Url", $"must be an address such as http://127.0.0.1:8080, without a path, or null for no page; not {Quoted(web.Url)}."));
        }
        else if (url.Scheme == "https")
        {
            Require(web.CertificateFile is not null, "Web.CertificateFile", "is needed with https.");
            Require(web.KeyFile is not null, "Web.KeyFile", "is needed with https.");
        }
        else
        {
            Require(WebSettings.IsLoopback(url.DnsSafeHost), "Web.Url", "must use https, with CertificateFile and KeyFile, unless it is on loopback.");
        }
    }

    private void CheckSource(SourceSettings source, string place)
    {
        foreach (var (index, endpoint) in source.Endpoints.Index())
            CheckEndpoint(endpoint, $"{place}.Endpoints[{index}]");
        Require(source.SecurityPolicy is null || source.Security != SourceSecurity.None, $"{place}.SecurityPolicy", "does not go with Security None.");
        Require(source.Password is null || source.PasswordFile is null, $"{place}.PasswordFile", "does not go with Password. Give one of them.");
        Require(source.UserName is not null || (source.Password is null && source.PasswordFile is null), $"{place}.UserName", "is needed with a password.");
        Require(source.UserName is null || source.UserCertificateFile is null, $"{place}.UserCertificateFile", "does not go with UserName. Give one of them.");
        Require(source.UserCertificateFile is null || source.UserKeyFile is not null, $"{place}.UserKeyFile", "is needed with UserCertificateFile.");
        Require(source.UserKeyFile is null || source.UserCertificateFile is not null, $"{place}.UserCertificateFile", "is needed with UserKeyFile.");
    }

    private void CheckGroup(GroupSettings group, string place, string[] sources)
    {
        _faults.AddRange(group.Detector.Validate().Select(fault => new SettingFault($"{place}.{fault.Property}", fault.Message + ".")));
        foreach (var (index, substation) in group.Substations.Index())
        {
            var at = $"{place}.Substations[{index}]";
            if (sources.Length > 0 && !sources.Contains("") && !sources.Contains(substation.Source))
            {
                var hint = Spelling.Nearest(substation.Source, sources) is { } nearest ? $"Did you mean {Quoted(nearest)}?" : $"The sources are {Quoted(string.Join("', '", sources))}.";
                _faults.Add(new($"{at}.Source", $"there is no source {Quoted(substation.Source)}. {hint}"));
            }

            if (!addresses.IsNode(substation.Node))
                _faults.Add(new($"{at}.Node", $"must be a NodeId such as nsu=urn:ems;s=Bus4.MW, not {Quoted(substation.Node)}. `opcsyncindex browse` lists them."));
            Require(substation.Scale != 0, $"{at}.Scale", "must not be 0.");
        }
    }

    // An address with a password in it is refused, and so must not be quoted.
    private void CheckEndpoint(string text, string key) =>
        Require(addresses.IsEndpoint(text), key, $"must be an address such as opc.tcp://host:4840, {(text.Contains('@') ? "without a user" : $"not {Quoted(text)}")}.");

    private void Require(bool holds, string key, string message)
    {
        if (!holds)
            _faults.Add(new(key, message));
    }
}
