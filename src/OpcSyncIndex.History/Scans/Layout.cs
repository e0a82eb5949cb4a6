using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace OpcSyncIndex.History;

/// <summary>
/// The tags that are stored together, in their order. An edited group gets a new layout, and its old rows stay
/// readable under the old. A scan is cut into parts, each a series of its own, so that a row fits well in a page and
/// one tag is quick to read from a wide group.
/// </summary>
internal sealed class Layout
{
    public const int ColumnsPerPart = 64;

    public Layout(string owner, IReadOnlyList<string> columns)
    {
        Owner = owner;
        Columns = columns;

        // A hash, so that instances agree on it with no database to ask. The low byte is left for the part.
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', columns.Prepend(owner))));
        Id = IdOf(BinaryPrimitives.ReadInt64BigEndian(hash));
    }

    public long Id { get; }

    public string Owner { get; }

    public IReadOnlyList<string> Columns { get; }

    public IEnumerable<long> Series =>
        Enumerable.Range(0, (Columns.Count + ColumnsPerPart - 1) / ColumnsPerPart).Select(part => Id + part);

    /// <summary>The tags in the rows of one of its series.</summary>
    public string[] ColumnsOf(long series) =>
        [.. Columns.Skip((int)(series - Id) * ColumnsPerPart).Take(ColumnsPerPart)];

    public string ColumnsJson => JsonSerializer.Serialize(Columns, StoredJson.Default.IReadOnlyListString);

    public static long IdOf(long series) => series & ~0xFFL;

    public static Layout FromJson(string owner, string columns) =>
        new(owner, JsonSerializer.Deserialize(columns, StoredJson.Default.IReadOnlyListString) ?? []);
}

/// <summary>One part of one scan. The more good values the scan has, the higher its rank.</summary>
internal readonly record struct ScanRow(long Series, long Ticks, int Rank, byte[] Data);
