using System.Reflection;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Benchmarks.Quality;

/// <summary>The confirmed alarm with one part switched off, or one fitted number halved or doubled.</summary>
internal sealed record Variant(string Name, Tuning Tuning)
{
    public static Variant AsBuilt { get; } = new("as built", Tuning.AsBuilt);

    /// <summary>The alarm as built, and then the variants of the named properties, or of all.</summary>
    public static IReadOnlyList<Variant> Of(string[] names)
    {
        var properties = typeof(Tuning).GetProperties();
        if (names.Except(properties.Select(property => property.Name)).FirstOrDefault() is { } unknown)
            throw new ArgumentException($"Tuning has no property {unknown}.");
        var chosen = properties.Where(property => names.Length == 0 || names.Contains(property.Name));
        return [AsBuilt, .. chosen.SelectMany(Of)];
    }

    private static Variant[] Of(PropertyInfo property) => property.GetValue(AsBuilt.Tuning) is double value
        ? [With(property, value / 2, "halved"), With(property, value * 2, "doubled")]
        : [With(property, false, "off")];

    private static Variant With(PropertyInfo property, object value, string change)
    {
        var tuning = new Tuning();
        property.SetValue(tuning, value);
        return new Variant($"{property.Name} {change}", tuning);
    }
}
