using System.Text.Json;
using System.Text.Json.Serialization;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Web.Page;

namespace OpcSyncIndex.Web;

/// <summary>JSON as the scripts in Assets read it.</summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } = PlotJson.OptionsFor(JsonTypes.Default);
}

/// <summary>Generated, because a serializer that reflects costs megabytes of compiled code.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Overview))]
[JsonSerializable(typeof(GroupDetail))]
[JsonSerializable(typeof(PlotPart))]
[JsonSerializable(typeof(EpisodeList))]
[JsonSerializable(typeof(ViolationList))]
[JsonSerializable(typeof(EpisodeDetail))]
[JsonSerializable(typeof(Summary))]
internal sealed partial class JsonTypes : JsonSerializerContext;
