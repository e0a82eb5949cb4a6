using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>A tag on its way into a new configuration. What is null is yet to be found, or takes a default.</summary>
public sealed record ChosenTag(
    ExpandedNodeId Node, string? Name = null, string? Group = null, string? Unit = null, double? Scale = null)
{
    // What a measurement is called, as opposed to where it is.
    private static readonly HashSet<string> Quantities = new(
        ["P", "W", "kW", "MW", "GW", "Power", "ActivePower", "Value", "PV", "TotW", "mag", "f"],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>The names that lead to it on the server, if it was found by browsing.</summary>
    public IReadOnlyList<string> Path { get; init; } = [];

    public NumberPlace Place { get; init; }

    /// <summary>Further keys of its substation, each with a text or a number.</summary>
    public IReadOnlyDictionary<string, object> Keys { get; init; } = new Dictionary<string, object>();

    /// <summary>In the tag's own unit.</summary>
    public (double Low, double High)? InstrumentRange { get; init; }

    internal double ScaleToMw => Scale ?? EngineeringUnits.ScaleOf(Unit) ?? 1;

    /// <summary>Names the nameless: by the shortest end of its path that no other tag of its group shares.</summary>
    public static IReadOnlyList<ChosenTag> Named(IReadOnlyList<ChosenTag> tags)
    {
        var named = tags.ToArray();
        foreach (var group in tags.Index().GroupBy(entry => entry.Item.Group))
        {
            var taken = group.Select(entry => entry.Item.Name).OfType<string>().ToHashSet();
            var nameless = group
                .Where(entry => entry.Item.Name is null)
                .Select(entry => (entry.Index, Names: entry.Item.PossibleNames().ToArray()))
                .ToArray();
            var claims = nameless.SelectMany(entry => entry.Names.Distinct()).CountBy(name => name).ToDictionary();
            foreach (var (index, names) in nameless)
            {
                var numbered = Enumerable.Range(1, int.MaxValue).Select(number => $"{names[0]}_{number}");
                var unshared = names.Where(name => claims[name] == 1);
                var free = unshared.Concat(numbered).First(name => !taken.Contains(name));
                taken.Add(free);
                named[index] = tags[index] with { Name = free };
            }
        }

        return named;
    }

    private static string Tidied(IEnumerable<string> parts)
    {
        var letters = string.Join('_', parts)
            .Select(letter => letter is ';' or '.' || char.IsControl(letter) ? '_' : letter);
        var name = string.Concat(letters);
        return name[Math.Max(0, name.Length - (NameRules.MaxLength / 2))..].Trim();
    }

    /// <summary>The name of a quantity, or an index in the field's path.</summary>
    private bool SaysNothingOfPlace(string word) =>
        Quantities.Contains(word) || (Place.Field is not null && word.All(char.IsAsciiDigit));

    private IEnumerable<string> PossibleNames()
    {
        var path = Path.Count > 0 ? Path : [IdentifierText()];
        var field = Place.Field?.Replace("]", "", StringComparison.Ordinal).Replace('[', '.') ?? "";
        var words = path.Append(field)
            .SelectMany(name =>
                name.Split(['.', '/'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            .DefaultIfEmpty("Tag")
            .ToArray();
        var place = words.Reverse().SkipWhile(SaysNothingOfPlace).Reverse().DefaultIfEmpty(words[0]).ToArray();
        for (var count = 1; count <= place.Length; count++)
            yield return Tidied(place[^count..]);
        yield return Tidied(words[(place.Length - 1)..]);
        yield return Tidied(words);
    }

    private string IdentifierText() => Node.NodeId.Identifier as string
        ?? (Node.NodeId with { NamespaceIndex = 0 }).ToString().Replace("=", "", StringComparison.Ordinal);
}
