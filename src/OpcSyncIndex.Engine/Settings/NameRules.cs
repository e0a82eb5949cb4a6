namespace OpcSyncIndex.Engine.Settings;

/// <summary>
/// Names become NodeIds, joined by dots, and lists, joined by semicolons. These rules keep both unambiguous.
/// </summary>
public static class NameRules
{
    public const int MaxLength = 200;

    private static readonly string[] BesideGroups = [Serving.Paths.Root, Serving.Paths.Sources];

    internal static IEnumerable<SettingFault> Check(ServiceSettings settings)
    {
        var sources = Check("Sources", [.. settings.Sources.Select(source => source.Name)], reserved: []);
        var groups = Check("Groups", [.. settings.Groups.Select(group => group.Name)], BesideGroups);
        var substations = settings.Groups.SelectMany((group, index) =>
            Check($"Groups[{index}].Substations", [.. group.Substations.Select(one => one.Name)], reserved: []));
        return [.. sources, .. groups, .. substations];
    }

    /// <summary>Null if the name is fit by itself.</summary>
    public static string? FaultOf(string name)
    {
        if (name.Length > MaxLength)
            return $"is longer than the limit of {MaxLength} characters.";
        if (name.Any(letter => letter == ';' || char.IsControl(letter)))
            return "must not hold ';' or a control character.";
        return name.Trim() == name ? null : "must not begin or end with a space.";
    }

    /// <summary>The other name among whose own tags this one's NodeId would fall; null if there is none.</summary>
    public static string? Enclosing(string name, IReadOnlySet<string> others)
    {
        for (var dot = name.IndexOf('.'); dot >= 0; dot = name.IndexOf('.', dot + 1))
        {
            if (others.Contains(name[..dot]) && CouldBeMember(name[(dot + 1)..].Split('.')[0]))
                return name[..dot];
        }

        return null;
    }

    // Every member of the model is a capitalized word. Judging by form keeps a configuration valid when a later version
    // adds one.
    private static bool CouldBeMember(string word) =>
        word.Length > 3 && char.IsAsciiLetterUpper(word[0]) && word.All(char.IsAsciiLetter);

    private static IEnumerable<SettingFault> Check(string list, string[] names, string[] reserved)
    {
        var all = names.Concat(reserved).ToHashSet();
        var firstPlaces = new Dictionary<string, int>();
        foreach (var (index, name) in names.Index().Where(entry => entry.Item.Length > 0))
        {
            firstPlaces.TryAdd(name, index);
            if ((FaultOf(name) ?? ClashOf(name, index)) is { } fault)
                yield return new SettingFault($"{list}[{index}].Name", fault);
        }

        string? ClashOf(string name, int index)
        {
            if (reserved.Contains(name))
                return $"'{name}' is a name that the server uses itself. Choose another.";
            if (firstPlaces[name] != index)
                return $"'{Printable.Line(name)}' is also the name of {list}[{firstPlaces[name]}].";
            if (Enclosing(name, all) is { } other)
                return $"'{name}' could collide with a NodeId below '{other}'. Use another mark than the dot.";
            return null;
        }
    }
}
