using System.Text.Json;
using System.Text.Json.Serialization;

namespace OpcSyncIndex.Reports;

/// <summary>
/// Writes null for a missing value, whole numbers such as times in full, and other numbers to the precision that a plot
/// can show.
/// </summary>
internal sealed class PlotNumberConverter : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (!double.IsFinite(value))
            writer.WriteNullValue();
        else if (Math.Abs(value) >= 1e6)
            writer.WriteNumberValue(Math.Round(value));
        else
            writer.WriteNumberValue((float)value);
    }
}
