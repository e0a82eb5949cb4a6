using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Finds the values of a wide file that a column of qualities or units is about.</summary>
internal static class Owners
{
    /// <summary>
    /// Such a column is about the value that it names. Otherwise it is about the value before it, if the two kinds take
    /// turns, and else about all of them.
    /// </summary>
    public static ILookup<Column, int> Of(List<Column> attributes, List<Column> values)
    {
        var numeric = values.FindAll(value => value.HasNumbers);
        var byWords = values.ToLookup(value => string.Join(' ', new Measure(value.Header).Stem));
        var takeTurns = numeric.Count > 0
            && attributes.Exists(attribute =>
                attribute.Index > numeric[0].Index && attribute.Index < numeric[^1].Index);
        var comeFirst = takeTurns && attributes[0].Index < numeric[0].Index && attributes[^1].Index < numeric[^1].Index;
        return attributes
            .SelectMany(attribute => OwnersOf(attribute).Select(value => (Value: value, Attribute: attribute.Index)))
            .ToLookup(pair => pair.Value, pair => pair.Attribute);

        IEnumerable<Column> OwnersOf(Column attribute)
        {
            var owner = string.Join(' ', new Measure(string.Join(' ', Headers.Owner(attribute.Header))).Stem);
            if (owner != "" && byWords.Contains(owner))
                return byWords[owner];
            var named = values.FindAll(value =>
                value.Header.Length > 1 && attribute.Header.StartsWith(value.Header, StringComparison.Ordinal)
                && !char.IsLetterOrDigit(attribute.Header.ElementAtOrDefault(value.Header.Length)));
            if (named.Count > 0)
                return [named.MaxBy(value => value.Header.Length)!];
            if (comeFirst)
                return values.Where(value => value.Index > attribute.Index).Take(1);
            return takeTurns ? values.Where(value => value.Index < attribute.Index).TakeLast(1) : values;
        }
    }
}
