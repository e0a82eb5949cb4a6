using System.Text.Json;
using System.Text.Json.Serialization;

namespace OpcSyncIndex.Reports;

/// <summary>Writes null for a missing value, and others in full, so that pages and messages round alike.</summary>
internal sealed class PlotNumberConverter : JsonConverter<double>
{
    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (double.IsFinite(value))
            writer.WriteNumberValue(value);
        else
            writer.WriteNullValue();
    }
}

/// <summary>Writes a curve's times in full, and other numbers to the precision that a plot can show.</summary>
internal sealed class CurveConverter : JsonConverter<IReadOnlyList<double>>
{
    public override IReadOnlyList<double> Read(
        ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException();

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<double> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var number in value)
        {
            if (!double.IsFinite(number))
                writer.WriteNullValue();
            else if (Math.Abs(number) >= 1e6)
                writer.WriteNumberValue(Math.Round(number));
            else
                writer.WriteNumberValue((float)number);
        }
        writer.WriteEndArray();
    }
}
