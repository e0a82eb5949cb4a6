using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Recordings.Results;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>Writes a first configuration, with comments, and the schema beside it.</summary>
public static class NewConfiguration
{
    public const string SchemaFile = "opcsyncindex.schema.json";
    public const string PasswordVariable = SettingsFile.EnvironmentPrefix + "Sources__0__Password";

    private static readonly JsonSerializerOptions Readable =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <param name="target">Where <paramref name="path"/> leads, if it is a link.</param>
    /// <param name="tags">Each with its name and group. Those that share both are the feeds of one substation.</param>
    /// <exception cref="SettingsException">The tags make no valid configuration. Nothing was written.</exception>
    public static void Write(
        string path,
        string target,
        SourceSettings source,
        string certificateDirectory,
        IReadOnlyList<ChosenTag> tags,
        double scanSeconds)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var endpoint = Json(OwnEndpoint(source));
        var accessLines = AccessLines(source, folder).Select(line => "\n      " + line);
        var groups = tags.GroupBy(tag => tag.Group!)
            .Select(group => Group(group.Key, [.. group], source.Name, scanSeconds));
        var text = $$"""
            // OpcSyncIndex. docs/configuration.md explains every key. Relative paths start at this file's folder.
            {
              "$schema": "{{SchemaFile}}",

              // History, logs, users, and what the detectors have learned.
              "DataDirectory": "data",
              "CertificateDirectory": {{Json(PathFrom(folder, certificateDirectory))}},

              // Where historians and HMIs connect. For other hosts to reach it, use opc.tcp://0.0.0.0:4840.
              "Server": { "Endpoint": {{endpoint}}, "AllowInsecure": false, "AnonymousRole": "Viewer" },

              // The status page.
              "Web": { "Url": "http://127.0.0.1:8080" },

              "Sources": [
                {
                  "Name": {{Json(source.Name)}},
                  // Add a redundant server's address to this list.
                  "Endpoints": [{{string.Join(", ", source.Endpoints.Select(Json))}}],{{string.Concat(accessLines)}}
                  "Security": "{{source.Security}}"
                }
              ],

              "Groups": [
            {{string.Join(",\n", groups)}}
              ]
            }

            """.ReplaceLineEndings();
        ScadaSettings.File.Parse(text, $"{path} (not written)", new Dictionary<string, string>());
        using var beside = new ResultFolder(folder);
        using (var schema = typeof(NewConfiguration).Assembly.GetManifestResourceStream(SchemaFile)!)
            schema.CopyTo(beside.Create(SchemaFile));

        using var place = new ResultFolder(Path.GetDirectoryName(target)!);
        place.Replace(Path.GetFileName(target)).Write(Encoding.UTF8.GetBytes(text));
        beside.Commit();
        place.Commit();
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, Readable);

    private static string PathFrom(string folder, string path)
    {
        var relative = Path.GetRelativePath(folder, path);
        return relative.StartsWith("..", StringComparison.Ordinal) ? Path.GetFullPath(path) : relative;
    }

    /// <summary>A SCADA server on this host may have the usual port already.</summary>
    private static string OwnEndpoint(SourceSettings source)
    {
        var isUsualPortTaken = source.Endpoints
            .Any(text => EndpointUrl.Parse(text) is { IsLoopback: true, Port: EndpointUrl.DefaultPort });
        return isUsualPortTaken ? "opc.tcp://127.0.0.1:4841" : new ServerSettings().Endpoint;
    }

    private static IEnumerable<string> AccessLines(SourceSettings source, string folder)
    {
        if (source.ReverseConnect is not null)
            yield return $"\"ReverseConnect\": {Json(source.ReverseConnect)},";
        if (source.SecurityPolicy is not null)
            yield return $"\"SecurityPolicy\": {Json(source.SecurityPolicy)},";
        if (source.ServerCertificateFile is { } certificate)
            yield return $"\"ServerCertificateFile\": {Json(PathFrom(folder, certificate))},";
        if (source.UserName is not null && source.PasswordFile is null)
        {
            yield return $"// The password comes from the environment variable {PasswordVariable}, "
                + "or from a \"PasswordFile\".";
        }

        if (source.UserName is not null)
            yield return $"\"UserName\": {Json(source.UserName)},";
        if (source.PasswordFile is { } password)
            yield return $"\"PasswordFile\": {Json(PathFrom(folder, password))},";
        if (source.UserCertificateFile is { } userCertificate)
            yield return $"\"UserCertificateFile\": {Json(PathFrom(folder, userCertificate))},";
        if (source.UserKeyFile is { } userKey)
            yield return $"\"UserKeyFile\": {Json(PathFrom(folder, userKey))},";
    }

    private static string Group(string name, ChosenTag[] tags, string source, double scanSeconds) => $$"""
            {
              "Name": {{Json(name)}},
              // The rate at which SCADA updates these tags. `opcsyncindex check` measures it.
              "ScanSeconds": {{Json(scanSeconds)}},
              // Limits on every substation, in MW: on its swing within SwingSeconds (5), and its change over RampSeconds (60).
              // "SubstationSwingLimitMw": 10,
              // "SubstationRampLimitMw": 20,
              // A substation may have its own "SwingLimitMw" and "RampLimitMw", a "Region", and a "Contact" to call.
              // Scale turns a tag's value into MW. Make it negative where load reads as negative.
              // A value outside a substation's "MinMw" and "MaxMw" is bad. init takes them from InstrumentRange.
              "Substations": [
        {{string.Join("\n", Substations(tags, source))}}
              ]
            }
        """;

    private static IEnumerable<string> Substations(ChosenTag[] tags, string source)
    {
        var substations = tags.GroupBy(tag => tag.Name).Select(feeds => feeds.ToArray()).ToArray();
        foreach (var feeds in substations)
        {
            var start = $"        {{ \"Name\": {Json(feeds[0].Name)}, \"Source\": {Json(source)},{KeysOf(feeds)}";
            var comma = feeds == substations[^1] ? "" : ",";
            if (feeds is [var only])
            {
                yield return $"{start} {KeysOf(only)} }}{comma}{RemarkOn(only)}";
                continue;
            }

            yield return $"{start} \"Feeds\": [";
            foreach (var (index, feed) in feeds.Index())
                yield return $"          {{ {KeysOf(feed)} }}{(index == feeds.Length - 1 ? "" : ",")}{RemarkOn(feed)}";
            yield return $"        ] }}{comma}";
        }
    }

    /// <summary>What the list says of a substation wins over the server's range.</summary>
    private static string KeysOf(ChosenTag[] feeds)
    {
        var keys = feeds.SelectMany(feed => feed.Keys).UnionBy(RangeOf(feeds), key => key.Key);
        return string.Concat(keys.Select(key => $" \"{key.Key}\": {Json(key.Value)},"));
    }

    /// <summary>Empty unless each feed has a range, in numbers that are not just the ends of its data type.</summary>
    private static Dictionary<string, object> RangeOf(ChosenTag[] feeds)
    {
        const double LargestMw = 1e9;
        const int Decimals = 9;
        var (least, most) = (0.0, 0.0);
        foreach (var feed in feeds)
        {
            if (feed.InstrumentRange is not var (low, high))
                return [];
            least += Math.Min(low * feed.ScaleToMw, high * feed.ScaleToMw);
            most += Math.Max(low * feed.ScaleToMw, high * feed.ScaleToMw);
        }

        (least, most) = (Math.Round(least, Decimals), Math.Round(most, Decimals));
        var isUsable = least > -LargestMw && least < most && most < LargestMw;
        return isUsable ? new() { ["MinMw"] = least, ["MaxMw"] = most } : [];
    }

    private static string KeysOf(ChosenTag tag)
    {
        var place = tag.Place == default ? "" : $" {tag.Place},";
        return $"\"Node\": {Json(tag.Node.ToString())},{place} \"Scale\": {Json(tag.ScaleToMw)}";
    }

    private static string RemarkOn(ChosenTag tag)
    {
        var remark = tag.Unit;
        if ((tag.Scale ?? EngineeringUnits.ScaleOf(tag.Unit)) is null)
            remark = $"{(tag.Unit is null ? "no unit" : $"unit {tag.Unit}")}: taken as MW, please check";
        return remark is null ? "" : $" // {PeerText.Printable(remark)}";
    }
}
