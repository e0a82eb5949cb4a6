using System.Globalization;

namespace OpcSyncIndex.Ua.Server;

/// <summary>A NumericRange (Part 4, 7.27). The default takes the whole value.</summary>
internal readonly record struct IndexRange((int First, int Last)[]? Dimensions)
{
    private const int MaxLength = 100;
    private static readonly (int First, int Last) Invalid = (-1, -1);

    public static bool TryParse(string? text, out IndexRange range)
    {
        range = default;
        if (string.IsNullOrEmpty(text))
            return true;
        var dimensions = text.Length > MaxLength ? [Invalid] : Array.ConvertAll(text.Split(','), ParseDimension);
        range = new IndexRange(dimensions);
        return dimensions.All(dimension => dimension.First >= 0);
    }

    public DataValue Apply(DataValue value)
    {
        if (Dimensions is null || value.Status.IsBad)
            return value;
        if (Slice(value.Value, Dimensions) is { } part)
            return value with { Value = part };
        return value with { Value = default, Status = StatusCode.BadIndexRangeNoData };
    }

    private static (int First, int Last) ParseDimension(string text) =>
        Array.ConvertAll(text.Split(':'), ParseIndex) switch
        {
            [var only] => (only, only),
            [var first, var last] when first < last => (first, last),
            _ => Invalid,
        };

    private static int ParseIndex(string text) =>
        uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            ? (int)Math.Min(index, int.MaxValue - 1)
            : -1;

    private static Variant? Slice(Variant value, (int First, int Last)[] dimensions)
    {
        var (first, last) = dimensions[0];
        Range Within(int length) => first..Math.Min(last + 1, length);
        switch (value.Value)
        {
            case string text when dimensions.Length == 1 && first < text.Length:
                return (Variant)text[Within(text.Length)];
            case byte[] bytes when dimensions.Length == 1 && first < bytes.Length:
                return (Variant)bytes[Within(bytes.Length)];
            case Variant[] elements when first < elements.Length:
                var parts = Array.ConvertAll(
                    elements[Within(elements.Length)],
                    element => dimensions.Length == 1 ? element : Slice(element, dimensions[1..]));
                return parts.All(part => part.HasValue)
                    ? Variant.ArrayOf(value.Type, parts.Select(part => part!.Value))
                    : default(Variant?);
            default:
                return default;
        }
    }
}
