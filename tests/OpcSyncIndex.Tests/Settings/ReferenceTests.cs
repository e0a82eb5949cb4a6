using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Scada;

namespace OpcSyncIndex.Tests.Settings;

/// <summary>Keeps the manual and the schema true to the code. The schema is the code's keys with the manual's words; UPDATE_SCHEMA=1 writes it.</summary>
public sealed class ReferenceTests
{
    private static readonly string Manual = File.ReadAllText(Repository.PathOf("docs/configuration.md"));
    private static readonly JsonSerializerOptions Json = new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, Converters = { new JsonStringEnumConverter() } };

    [Fact]
    public void The_schema_and_the_manual_have_every_key_with_its_default()
    {
        var root = Section(typeof(ServiceSettings), "Top level");
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "OpcSyncIndex configuration");
        root["properties"]!.AsObject().Insert(0, "$schema", new JsonObject { ["type"] = "string" });
        var (file, text) = (Repository.PathOf("docs/opcsyncindex.schema.json"), root.ToJsonString(Json) + "\n");

        if (Environment.GetEnvironmentVariable("UPDATE_SCHEMA") == "1")
            File.WriteAllText(file, text);

        Assert.Equal(text, File.ReadAllText(file));
    }

    [Fact]
    public void The_manuals_example_is_valid() =>
        Assert.Equal(2, ScadaSettings.File.Parse(Manual.Split("```")[1]["json".Length..], "example.json", new Dictionary<string, string>()).Groups[0].Substations.Count);

    private static JsonObject Section(Type type, string heading)
    {
        var rows = Manual.Split($"\n## {heading}\n")[1].Split("\n## ")[0].Split('\n').Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .Select(line => line.Split('|').Select(cell => cell.Trim(' ', '`')).ToArray()).ToDictionary(cells => cells[1]);
        var (keys, properties) = (SettingKey.Of(type), new JsonObject());
        Assert.Equal(keys.Select(key => key.Name).Order(), rows.Keys.Order());
        foreach (var key in keys)
        {
            var schema = Value(key, key.Type);
            schema.Insert(0, "description", rows[key.Name][3]);
            if (!key.IsRequired && key.GetFrom(Activator.CreateInstance(type)!) is { } usual and (string or ValueType))
                schema["default"] = JsonSerializer.SerializeToNode(usual, Json);
            Assert.Equal((key.Name, key.IsRequired ? "required" : schema["default"]?.ToJsonString(Json) ?? ""), (key.Name, rows[key.Name][2]));
            properties[key.Name] = schema;
        }

        var section = new JsonObject { ["type"] = "object", ["additionalProperties"] = false, ["properties"] = properties };
        if (keys.Any(key => key.IsRequired))
            section.Insert(2, "required", JsonSerializer.SerializeToNode(keys.Where(key => key.IsRequired).Select(key => key.Name)));
        return section;
    }

    private static JsonObject Value(SettingKey key, Type type)
    {
        if (SettingKey.IsSection(type))
            return Section(type, key.Name);
        if (SettingKey.ItemTypeOf(type) is { } item)
            return new() { ["type"] = "array", ["minItems"] = key.Length!.MinimumLength, ["maxItems"] = key.Length.MaximumLength, ["items"] = Value(key, item) };
        if (key.Choices is { } choices)
            return new() { ["enum"] = JsonSerializer.SerializeToNode(key.IsOptional ? choices.Append(null) : choices) };

        var name = type == typeof(bool) ? "boolean" : type == typeof(int) ? "integer" : type == typeof(double) ? "number" : "string";
        var schema = new JsonObject { ["type"] = key.IsOptional ? new JsonArray(name, "null") : name };
        if (name is "integer" or "number")
        {
            var range = key.Range ?? DetectorRange(key);
            schema[range.MinimumIsExclusive ? "exclusiveMinimum" : "minimum"] = Number(range.Minimum);
            schema["maximum"] = Number(range.Maximum);
        }

        return schema;
    }

    /// <summary>The detector tells an option's range when it is out of it.</summary>
    private static RangeAttribute DetectorRange(SettingKey key)
    {
        var group = new GroupSettings();
        key.SetIn(group, Convert.ChangeType(-1, key.Type, CultureInfo.InvariantCulture));
        var bounds = Regex.Match(Assert.Single(group.Detector.Validate()).Message, @"(from|above) (\S+) (?:to|and at most) (\S+),").Groups;
        return new RangeAttribute(Number(bounds[2].Value), Number(bounds[3].Value)) { MinimumIsExclusive = bounds[1].Value == "above" };
    }

    private static double Number(object value) => Convert.ToDouble(value, CultureInfo.InvariantCulture);
}
