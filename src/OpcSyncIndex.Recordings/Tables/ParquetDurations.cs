using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>
/// Parquet has no type for a duration. Arrow and pandas store a plain count, and its unit in a schema of their own.
/// </summary>
internal static class ParquetDurations
{
    /// <summary>The unit of each column that counts fractions of a second.</summary>
    public static Dictionary<string, string> UnitsIn(IReadOnlyDictionary<string, string> metadata)
    {
        var units = new Dictionary<string, string>();
        foreach (var field in FieldsIn(metadata))
        {
            if (field.DataType is DurationType duration && Symbol(duration.Unit) is { } symbol)
                units[field.Name] = symbol;
        }
        return units;
    }

    private static IReadOnlyList<Field> FieldsIn(IReadOnlyDictionary<string, string> metadata)
    {
        if (!metadata.TryGetValue("ARROW:schema", out var schema))
            return [];
        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(schema));
            return reader.Schema.FieldsList;
        }
        catch (Exception)
        {
            // The file is whole without it, and it may hold a type that is newer than the library.
            return [];
        }
    }

    private static string? Symbol(TimeUnit unit) => unit switch
    {
        TimeUnit.Millisecond => "ms",
        TimeUnit.Microsecond => "us",
        TimeUnit.Nanosecond => "ns",
        _ => null,
    };
}
