namespace OpcSyncIndex.Engine.Settings;

/// <summary>Names become NodeIds, joined by dots, and lists, joined by semicolons. These rules keep both unambiguous.</summary>
public static class NameRules
{
    public const int MaxLength = 200;

    private static readonly string[] BesideGroups = [Serving.Paths.Root, Serving.Paths.Sources];

    internal static IEnumerable<SettingFault> Check(ServiceSettings settings) =>
    [
        .. Check("Sources", [.. settings.Sources.Select(source => source.Name)], []),
        .. Check("Groups", [.. settings.Groups.Select(group => group.Name)], BesideGroups),
        .. settings.Groups.SelectMany((group, index) => Check($"Groups[{index}].Substations", [.. group.Substations.Select(substation => substation.Name)], [])),
    ];

    /// <summary>Null if the name is fit by itself.</summary>
    public static string? FaultOf(string name) =>
        name.Length > MaxLength ? $"is longer than the limit of {MaxLength} characters."
        : name.Any(letter => letter == ';' || char.IsControl(letter)) ? "must not hold ';' or a control character."
        : name.Trim() != name ? "must not begin or end with a space."
        : null;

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

    // Every member of the model is a capitalized word. Judging by form keeps a configuration valid when a later version adds one.
    private static bool CouldBeMember(string word) => word.Length > 3 && char.IsAsciiLetterUpper(word[0]) && word.All(char.IsAsciiLetter);

    private static IEnumerable<SettingFault> Check(string list, string[] names, string[] reserved)
    {
        var (all, first) = (names.Concat(reserved).ToHashSet(), new Dictionary<string, int>());
        foreach (var (index, name) in names.Index().Where(entry => entry.Item.Length > 0))
        {
            var fault = FaultOf(name)
                ?? (reserved.Contains(name) ? $"'{name}' is a name that the server uses itself. Choose another."
                : !first.TryAdd(name, index) ? $"'{Printable.Line(name)}' is also the name of {list}[{first[name]}]."
                : Enclosing(name, all) is { } other ? $"'{name}' could collide with a NodeId below '{other}'. Use another mark than the dot."
                : null);
            if (fault is not null)
                yield return new($"{list}[{index}].Name", fault);
        }
    }
}
