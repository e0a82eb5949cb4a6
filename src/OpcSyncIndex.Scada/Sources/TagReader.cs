using System.Globalization;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Scada.Sources;

/// <summary>Finds the power in the values of one input tag.</summary>
internal sealed class TagReader(InputSettings input, bool acceptUncertain)
{
    private static readonly NumberFormatInfo DecimalComma =
        new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private readonly FieldPath? _field = input.Field is { } text && FieldPath.TryParse(text, out var path)
        ? path
        : null;

    public static ExpandedNodeId NodeOf(InputSettings input)
    {
        if (!ExpandedNodeId.TryParse(input.Node, out var node))
            return default;

        // Thousands of tags name the same few namespaces.
        return node.NamespaceUri is { } uri ? node with { NamespaceUri = string.Intern(uri) } : node;
    }

    /// <summary>Good, or why a scalar is no number. Text with a unit or with a mark for thousands is none.</summary>
    public static StatusCode ReadNumber(Variant value, NumberAsText spelling, out double number)
    {
        if (value.TryGetNumber(out number))
            return StatusCode.Good;
        if (value.IsNull)
            return StatusCode.BadNoValue;
        if (spelling == NumberAsText.No || value.IsArray
            || value.Type is not (BuiltInType.String or BuiltInType.LocalizedText))
        {
            return StatusCode.BadTypeMismatch;
        }

        var format = spelling == NumberAsText.DecimalComma ? DecimalComma : NumberFormatInfo.InvariantInfo;
        var text = value.ToString().Replace('\u2212', '-');
        return double.TryParse(text, NumberStyles.Float, format, out number)
            ? StatusCode.Good
            : StatusCode.BadSyntaxError;
    }

    /// <summary>
    /// The value in MW, or NaN with the reason. Only the severity counts, so a manual override passes where the server
    /// calls it Good.
    /// </summary>
    public (double PowerMw, StatusCode Status) Judge(in DataValue value)
    {
        if (!value.Status.IsGood && !(acceptUncertain && value.Status.IsUncertain))
            return (double.NaN, value.Status.Code);

        var status = Select(value.Value, out var part);
        var number = double.NaN;
        if (status == StatusCode.Good)
            status = ReadNumber(part, input.NumberAsText, out number);
        if (status != StatusCode.Good)
            return (double.NaN, status);

        var power = number * input.Scale;
        var isPossible = input.Range.Contains(power) && !Detection.Placeholder.IsCertain(number);
        return isPossible ? (power, value.Status.Code) : (double.NaN, StatusCode.BadOutOfRange);
    }

    /// <summary>The part of a value that the settings name, or why it has none.</summary>
    public StatusCode Select(Variant value, out Variant part)
    {
        part = value;
        return _field is null || value.IsNull ? StatusCode.Good : _field.Select(value, out part);
    }

    public Reading Read(InputTag tag, in DataValue value)
    {
        var (power, status) = Judge(value);
        var name = status == StatusCode.Good ? nameof(StatusCode.Good) : status.Name;
        return new Reading(tag, power, name, value.SourceTimestamp, value.ServerTimestamp);
    }
}
