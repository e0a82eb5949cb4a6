using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace OpcSyncIndex.Reports;

/// <summary>JSON as the scripts of the reports and of the page read it.</summary>
public static class PlotJson
{
    internal static JsonSerializerOptions ForFigures { get; } = OptionsFor(FigureJsonTypes.Default);

    public static JsonSerializerOptions OptionsFor(IJsonTypeInfoResolver types) => new(JsonSerializerDefaults.Web)
    {
        TypeInfoResolver = types,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new PlotNumberConverter(), new CurveConverter(),
        },
    };
}

/// <summary>Generated, because a serializer that reflects costs megabytes of compiled code.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Figure))]
internal sealed partial class FigureJsonTypes : JsonSerializerContext;
