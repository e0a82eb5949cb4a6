using System.Text.Json;
using System.Text.Json.Serialization;
using OpcSyncIndex.Web.Reports;

namespace OpcSyncIndex.Web;

/// <summary>JSON as the scripts in Assets read it.</summary>
internal static class Json
{
    public static JsonSerializerOptions Options { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new PlotNumberConverter() },
    };
}
