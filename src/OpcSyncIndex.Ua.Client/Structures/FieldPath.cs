using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Ua.Client;

/// <summary>The way to a part of a value, such as <c>mag.f</c>, <c>[2]</c> or <c>Phases[0].P</c>.</summary>
public sealed partial class FieldPath
{
    private readonly Step[] _steps;

    private FieldPath(Step[] steps) => _steps = steps;

    public static bool TryParse(string text, [NotNullWhen(true)] out FieldPath? path)
    {
        var match = Syntax().Match(text.Trim());
        path = match.Success ? new([.. match.Groups["step"].Captures.Select(step => Step.Of(step.Value))]) : null;
        return match.Success;
    }

    /// <summary>Every scalar inside a structure or an array, with its path.</summary>
    /// <param name="mostElements">How many elements of each array are looked at.</param>
    public static IEnumerable<(string Path, Variant Value)> PartsOf(Variant value, int mostElements) =>
        PartsOf(value, "", mostElements).Where(part => part.Path.Length > 0);

    /// <summary>Good, or why the value has no such part.</summary>
    public StatusCode Select(Variant value, out Variant part)
    {
        part = value;
        foreach (var step in _steps)
        {
            var status = step.Name is null ? SelectElement(ref part, step.Index) : SelectField(ref part, step.Name);
            if (status != StatusCode.Good)
                return status;
        }

        return StatusCode.Good;
    }

    private static StatusCode SelectElement(ref Variant value, int index)
    {
        if (!value.IsArray)
            return StatusCode.BadNoMatch;
        if (index >= value.Elements.Count)
            return StatusCode.BadIndexRangeNoData;
        value = value.Elements[index];
        return StatusCode.Good;
    }

    private static StatusCode SelectField(ref Variant value, string name)
    {
        if (value.Value is not DecodedStructure structure)
            return value.Value is EncodedStructure ? StatusCode.BadDataTypeIdUnknown : StatusCode.BadNoMatch;
        foreach (var field in structure.Fields)
        {
            if (Escaped(field.Name) != name)
                continue;
            value = field.Value;
            return StatusCode.Good;
        }

        return StatusCode.BadNoMatch;
    }

    private static IEnumerable<(string Path, Variant Value)> PartsOf(Variant value, string path, int mostElements)
    {
        if (value.IsArray)
        {
            return value.Elements.Take(mostElements)
                .SelectMany((element, index) => PartsOf(element, $"{path}[{index}]", mostElements));
        }

        if (value.Value is not DecodedStructure structure)
            return [(path, value)];
        var prefix = path.Length == 0 ? "" : $"{path}.";
        return structure.Fields.SelectMany(field => PartsOf(field.Value, prefix + Escaped(field.Name), mostElements));
    }

    /// <summary>A path's own marks stand as underscores in a field's name.</summary>
    private static string Escaped(string name) => name.Replace('.', '_').Replace('[', '_').Replace(']', '_');

    [GeneratedRegex(@"^(?<step>[^.\[\]]+|\[[0-9]{1,9}\])(\.(?<step>[^.\[\]]+)|(?<step>\[[0-9]{1,9}\]))*$")]
    private static partial Regex Syntax();

    /// <param name="Name">Null for an element of an array.</param>
    private readonly record struct Step(string? Name, int Index)
    {
        public static Step Of(string text) =>
            text[0] == '[' ? new(null, int.Parse(text[1..^1], CultureInfo.InvariantCulture)) : new(text, 0);
    }
}
