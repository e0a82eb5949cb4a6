using System.Text.Json;
using System.Text.Json.Serialization;
using OpcSyncIndex.Web.Page;
using OpcSyncIndex.Web.Reports;

namespace OpcSyncIndex.Web;

/// <summary>JSON as the scripts in Assets read it.</summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerDefaults.Web)
    {
        TypeInfoResolver = JsonTypes.Default,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new PlotNumberConverter() },
    };
}

/// <summary>Generated, because a serializer that reflects costs megabytes of compiled code.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Figure))]
[JsonSerializable(typeof(Overview))]
[JsonSerializable(typeof(GroupDetail))]
[JsonSerializable(typeof(PlotPart))]
[JsonSerializable(typeof(EpisodeList))]
internal sealed partial class JsonTypes : JsonSerializerContext;
