using System.Text.Encodings.Web;
using System.Text.Json;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>
/// The settings that lead to a number in a tag's value. The default is a value that is a number itself.
/// </summary>
public readonly record struct NumberPlace(string? Field, NumberAsText NumberAsText)
{
    /// <summary>Of each array, how many elements are listed. The others follow the same pattern.</summary>
    public const int MostElements = 8;

    /// <summary>How many numbers of one tag are listed.</summary>
    public const int MostInTag = 50;

    private static readonly JsonSerializerOptions Readable =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>The numbers in a value that is not one itself.</summary>
    public static IEnumerable<(NumberPlace Place, Variant Value)> In(Variant value)
    {
        var parts = FieldPath.PartsOf(value, MostElements).Select(part => ((string?)part.Path, part.Value));
        if (value.Type is BuiltInType.String or BuiltInType.LocalizedText && !value.IsArray)
            parts = [(null, value)];
        var numbers =
            from part in parts
            from spelling in Enum.GetValues<NumberAsText>().Where(one => IsNumber(part.Value, one)).Take(1)
            select (new NumberPlace(part.Item1, spelling), part.Value);
        return numbers.Take(MostInTag);
    }

    /// <summary>The number in this place of a value; null if there is none.</summary>
    public Variant? Find(Variant value)
    {
        var part = value;
        if (Field is not null
            && !(FieldPath.TryParse(Field, out var path) && path.Select(value, out part) == StatusCode.Good))
        {
            return null;
        }

        return IsNumber(part, NumberAsText) ? part : default(Variant?);
    }

    /// <summary>As they stand in a configuration; empty for none.</summary>
    public override string ToString()
    {
        var settings = new List<string>();
        if (Field is not null)
            settings.Add($"\"{nameof(Field)}\": {JsonSerializer.Serialize(Field, Readable)}");
        if (NumberAsText != NumberAsText.No)
            settings.Add($"\"{nameof(NumberAsText)}\": \"{NumberAsText}\"");
        return string.Join(", ", settings);
    }

    private static bool IsNumber(Variant value, NumberAsText spelling) =>
        TagReader.ReadNumber(value, spelling, out _) == StatusCode.Good;
}
