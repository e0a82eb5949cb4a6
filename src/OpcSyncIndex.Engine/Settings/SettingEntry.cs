using System.Globalization;
using System.Text.Json;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>A value, list or section as it was written, before it has a type. A list's keys are its indices.</summary>
internal sealed class SettingEntry
{
    public string? Text { get; private init; }

    /// <summary>Null for a plain value.</summary>
    public List<(string Key, SettingEntry Entry)>? Children { get; private set; }

    public bool IsNull => Text is null && Children is null;

    /// <summary>The environment variable that set it.</summary>
    public string? Variable { get; private init; }

    public static SettingEntry From(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => new() { Children = [.. element.EnumerateObject().Select(ChildOf)] },
        JsonValueKind.Array => new() { Children = [.. element.EnumerateArray().Select(ChildOf)] },
        JsonValueKind.Null => new(),
        JsonValueKind.String => new() { Text = element.GetString() },
        _ => new() { Text = element.GetRawText() },
    };

    public void Override(ReadOnlySpan<string> keys, string text, string variable)
    {
        var key = keys[0];
        Children ??= [];
        var index = Children.FindIndex(child => child.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            index = Children.Count;
            Children.Add((key, new() { Variable = variable }));
        }

        if (keys.Length > 1)
            Children[index].Entry.Override(keys[1..], text, variable);
        else
            Children[index] = (key, new() { Text = text, Variable = variable });
    }

    private static (string Key, SettingEntry Entry) ChildOf(JsonProperty property) =>
        (property.Name, From(property.Value));

    private static (string Key, SettingEntry Entry) ChildOf(JsonElement item, int index) =>
        (index.ToString(CultureInfo.InvariantCulture), From(item));
}
