using System.Globalization;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>
/// Gives entries their types. Unlike the framework's binder it goes on after a fault, so that one run reports them all.
/// </summary>
internal sealed class SettingsBinder(string folder, List<SettingFault> faults)
{
    public ServiceSettings Bind(SettingEntry root) => (ServiceSettings)Section(typeof(ServiceSettings), root, "");

    private static string Join(string place, string key) => place.Length == 0 ? key : $"{place}.{key}";

    private object Section(Type type, SettingEntry entry, string place)
    {
        var section = Activator.CreateInstance(type)!;
        if (entry.Children is null or [("0", _), ..])
        {
            Fault(place, entry, "must be an object, in { and }.");
            return section;
        }

        var given = new HashSet<SettingKey>();
        foreach (var (name, child) in entry.Children.Where(child => !(place.Length == 0 && child.Key == "$schema")))
        {
            if (SettingKey.Find(type, name) is not { } key)
                Unknown(type, name, child, place);
            else if (!given.Add(key))
                Fault(Join(place, key.Name), child, "is given twice. Remove one.");
            else
                Assign(section, key, child, Join(place, key.Name));
        }

        foreach (var key in SettingKey.Of(type))
        {
            if (key.IsRequired && !given.Contains(key))
                Fault(Join(place, key.Name), entry, "is missing.");
            if (key.IsPath && key.GetFrom(section) is string path)
                key.SetIn(section, Path.GetFullPath(path, folder));
        }

        return section;
    }

    private void Unknown(Type type, string name, SettingEntry entry, string place)
    {
        var names = SettingKey.Of(type).Select(key => key.Name).ToArray();
        var hint = Spelling.Nearest(name, names) is { } nearest
            ? $"Did you mean {nearest}?"
            : $"The keys here are {string.Join(", ", names)}.";
        Fault(Join(place, Printable.Line(name)), entry, $"is an unknown key. {hint}");
    }

    private void Assign(object section, SettingKey key, SettingEntry entry, string place)
    {
        if (key.IsOptional && entry is { Children: null, Text: null or "" })
            key.SetIn(section, null);
        else if (entry.IsNull && !key.IsRequired)
            return;
        else if (Read(key, key.Type, entry, place) is { } value)
            key.SetIn(section, value);
    }

    private object? Read(SettingKey key, Type type, SettingEntry entry, string place)
    {
        if (SettingKey.IsSection(type))
            return Section(type, entry, place);
        if (SettingKey.ItemTypeOf(type) is { } itemType)
            return List(key, itemType, entry, place);
        return Value(key, type, entry, place);
    }

    private object? List(SettingKey key, Type itemType, SettingEntry entry, string place)
    {
        if (entry.Children is not { } children || !children.All(child => ushort.TryParse(child.Key, out _)))
            return Fault(place, entry, "must be a list, in [ and ].");
        if (key.Length is { MinimumLength: var fewest, MaximumLength: var most })
        {
            if (children.Count < fewest || children.Count > most)
                Fault(place, entry, $"must have from {fewest} to {most} entries, not {children.Count}.");
        }

        var inOrder = children.OrderBy(child => int.Parse(child.Key, CultureInfo.InvariantCulture));
        var items = Array.CreateInstance(itemType, children.Count);
        foreach (var (index, child) in inOrder.Index())
            items.SetValue(Read(key, itemType, child.Entry, $"{place}[{index}]") ?? "", index);
        return Activator.CreateInstance(key.Type, [items]);
    }

    private object? Value(SettingKey key, Type type, SettingEntry entry, string place)
    {
        if (entry.Children is not null)
            return Fault(place, entry, "must be a single value, not a list or an object.");
        if (string.IsNullOrWhiteSpace(entry.Text))
            return Fault(place, entry, "must not be empty.");
        var text = entry.Text;
        if (text.Length > ServiceSettings.MaxTextLength)
            return Fault(place, entry, $"is longer than the limit of {ServiceSettings.MaxTextLength} characters.");
        if (type == typeof(Secret))
            return new Secret(text);
        if (key.IsPath && text.Any(char.IsControl))
            return Fault(place, entry, @"holds a control character. Write each \ in a path as \\ or as /.");

        var shown = Printable.Line(text, 60);
        if (key.Choices is { } choices)
        {
            var choice = Array.Find(choices, choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
            if (choice is not null)
                return type.IsEnum ? Enum.Parse(type, choice) : choice;
            return Fault(place, entry, $"must be {string.Join(", ", choices[..^1])} or {choices[^1]}, not '{shown}'.");
        }

        if (type == typeof(bool))
            return Flag(entry, place, shown);
        return type == typeof(string) ? text : Number(key, type, entry, place, shown);
    }

    private object? Flag(SettingEntry entry, string place, string shown) => bool.TryParse(entry.Text, out var flag)
        ? flag
        : Fault(place, entry, $"must be true or false, not '{shown}'.");

    private object? Number(SettingKey key, Type type, SettingEntry entry, string place, string shown)
    {
        var isNumber = double.TryParse(entry.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || !double.IsFinite(number))
            return Fault(place, entry, $"must be a number such as 30 or 0.5, not '{shown}'.");
        if (type == typeof(int) && !(double.IsInteger(number) && Math.Abs(number) <= int.MaxValue))
            return Fault(place, entry, $"must be a whole number below 2 billion, not {shown}.");
        if (key.Range is not { } range || range.IsValid(number))
            return Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
        var allowed = range.MinimumIsExclusive
            ? Invariant($"above {range.Minimum} and at most {range.Maximum}")
            : Invariant($"from {range.Minimum} to {range.Maximum}");
        return Fault(place, entry, $"must be {allowed}, not {shown}.");
    }

    private object? Fault(string place, SettingEntry entry, string message)
    {
        var origin = entry.Variable is null ? "" : $" (From the environment variable {entry.Variable}.)";
        faults.Add(new SettingFault(place, message + origin));
        return null;
    }
}
