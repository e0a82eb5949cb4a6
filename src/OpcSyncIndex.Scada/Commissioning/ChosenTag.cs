using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>A tag on its way into a new configuration. What is null is still to be found out, or takes a default.</summary>
public sealed record ChosenTag(ExpandedNodeId Node, string? Name = null, string? Group = null, string? Unit = null, double? Scale = null)
{
    // What a measurement is called, as opposed to where it is.
    private static readonly HashSet<string> Quantities = new(["P", "W", "kW", "MW", "GW", "Power", "ActivePower", "Value", "PV", "TotW", "mag", "f"], StringComparer.OrdinalIgnoreCase);

    /// <summary>The names that lead to it on the server, if it was found by browsing.</summary>
    public IReadOnlyList<string> Path { get; init; } = [];

    public NumberPlace Place { get; init; }

    /// <summary>Names the nameless: by the shortest end of its path that no other tag of its group shares.</summary>
    public static IReadOnlyList<ChosenTag> Named(IReadOnlyList<ChosenTag> tags)
    {
        var named = tags.ToArray();
        foreach (var group in tags.Index().GroupBy(entry => entry.Item.Group))
        {
            var taken = group.Select(entry => entry.Item.Name).OfType<string>().ToHashSet();
            var nameless = group.Where(entry => entry.Item.Name is null).Select(entry => (entry.Index, Names: entry.Item.PossibleNames().ToArray())).ToArray();
            var claims = nameless.SelectMany(entry => entry.Names.Distinct()).CountBy(name => name).ToDictionary();
            foreach (var (index, names) in nameless)
            {
                var numbered = Enumerable.Range(1, int.MaxValue).Select(number => $"{names[0]}_{number}");
                named[index] = tags[index] with { Name = names.Where(name => claims[name] == 1).Concat(numbered).First(taken.Add) };
            }
        }

        return named;
    }

    private static string Tidied(IEnumerable<string> parts)
    {
        var name = string.Concat(string.Join('_', parts).Select(letter => letter is ';' or '.' || char.IsControl(letter) ? '_' : letter));
        return name[Math.Max(0, name.Length - (NameRules.MaxLength / 2))..].Trim();
    }

    /// <summary>The name of a quantity, or an index in the field's path.</summary>
    private bool SaysNothingOfPlace(string word) =>
        Quantities.Contains(word) || (Place.Field is not null && word.All(char.IsAsciiDigit));

    private IEnumerable<string> PossibleNames()
    {
        var path = Path.Count > 0 ? Path : [Node.NodeId.Identifier as string ?? (Node.NodeId with { NamespaceIndex = 0 }).ToString().Replace("=", "", StringComparison.Ordinal)];
        path = [.. path, Place.Field?.Replace("]", "", StringComparison.Ordinal).Replace('[', '.') ?? ""];
        var words = path.SelectMany(name => name.Split(['.', '/'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)).DefaultIfEmpty("Tag").ToArray();
        var place = words.Reverse().SkipWhile(SaysNothingOfPlace).Reverse().DefaultIfEmpty(words[0]).ToArray();
        return Enumerable.Range(1, place.Length).Select(count => Tidied(place[^count..])).Append(Tidied(words[(place.Length - 1)..])).Append(Tidied(words));
    }
}
