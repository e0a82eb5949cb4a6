using System.Text.Encodings.Web;
using System.Text.Json;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>Writes a first configuration, with comments, and the schema beside it.</summary>
public static class NewConfiguration
{
    public const string SchemaFile = "opcsyncindex.schema.json", PasswordVariable = SettingsFile.EnvironmentPrefix + "Sources__0__Password";

    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <param name="tags">Each with its name and group.</param>
    /// <exception cref="SettingsException">The tags would not make a valid configuration. Nothing was written.</exception>
    public static void Write(string path, SourceSettings source, string certificateDirectory, IReadOnlyList<ChosenTag> tags, double scanSeconds)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var text = $$"""
            // OpcSyncIndex. docs/configuration.md explains every key. Relative paths start at this file's folder.
            {
              "$schema": "{{SchemaFile}}",

              // History, logs, users, and what the detectors have learned.
              "DataDirectory": "data",
              "CertificateDirectory": {{Json(PathFrom(folder, certificateDirectory))}},

              // Where historians and HMIs connect. For other hosts to reach it, use opc.tcp://0.0.0.0:4840.
              "Server": { "Endpoint": {{Json(OwnEndpoint(source))}}, "AllowInsecure": false, "AnonymousRole": "Viewer" },

              // The status page.
              "Web": { "Url": "http://127.0.0.1:8080" },

              "Sources": [
                {
                  "Name": {{Json(source.Name)}},
                  // Add a redundant server's address to this list.
                  "Endpoints": [{{string.Join(", ", source.Endpoints.Select(Json))}}],{{string.Concat(UserLines(source, folder).Select(line => "\n      " + line))}}
                  "Security": "{{source.Security}}"
                }
              ],

              "Groups": [
            {{string.Join(",\n", tags.GroupBy(tag => tag.Group!).Select(group => Group(group.Key, [.. group], source.Name, scanSeconds)))}}
              ]
            }

            """.ReplaceLineEndings();
        ScadaSettings.File.Parse(text, $"{path} (not written)", new Dictionary<string, string>());
        Directory.CreateDirectory(folder);
        using (var schema = typeof(NewConfiguration).Assembly.GetManifestResourceStream(SchemaFile)!)
        using (var copy = File.Create(Path.Combine(folder, SchemaFile)))
            schema.CopyTo(copy);
        File.WriteAllText(path, text);
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, Readable);

    private static string PathFrom(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative && relative.StartsWith("..", StringComparison.Ordinal) ? Path.GetFullPath(path) : relative;

    /// <summary>A SCADA server on this host may have the usual port already.</summary>
    private static string OwnEndpoint(SourceSettings source) =>
        source.Endpoints.Any(text => EndpointUrl.Parse(text) is { IsLoopback: true, Port: EndpointUrl.DefaultPort }) ? "opc.tcp://127.0.0.1:4841" : new ServerSettings().Endpoint;

    private static IEnumerable<string> UserLines(SourceSettings source, string folder)
    {
        if (source.UserName is not null && source.PasswordFile is null)
            yield return $"// The password comes from the environment variable {PasswordVariable}, or from a \"PasswordFile\".";
        if (source.UserName is not null)
            yield return $"\"UserName\": {Json(source.UserName)},";
        foreach (var (key, file) in new[] { (nameof(source.PasswordFile), source.PasswordFile), (nameof(source.UserCertificateFile), source.UserCertificateFile), (nameof(source.UserKeyFile), source.UserKeyFile) })
        {
            if (file is not null)
                yield return $"\"{key}\": {Json(PathFrom(folder, file))},";
        }
    }

    private static string Group(string name, ChosenTag[] tags, string source, double scanSeconds) => $$"""
            {
              "Name": {{Json(name)}},
              // The rate at which SCADA updates these tags. `opcsyncindex check` measures it.
              "ScanSeconds": {{Json(scanSeconds)}},
              // Scale turns a tag's value into MW. Make it negative where load reads as negative.
              "Substations": [
        {{string.Join("\n", tags.Select((tag, index) => Substation(tag, source, isLast: index == tags.Length - 1)))}}
              ]
            }
        """;

    private static string Substation(ChosenTag tag, string source, bool isLast)
    {
        var known = tag.Scale ?? EngineeringUnits.ScaleOf(tag.Unit);
        var remark = known is null ? $"{(tag.Unit is null ? "no unit" : $"unit {tag.Unit}")}: taken as MW, please check" : tag.Unit;
        return $$"""        { "Name": {{Json(tag.Name)}}, "Source": {{Json(source)}}, "Node": {{Json(tag.Node.ToString())}}, "Scale": {{Json(known ?? 1)}} }"""
            + (isLast ? "" : ",") + (remark is null ? "" : $" // {PeerText.Printable(remark)}");
    }
}
