using System.Text.Json;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History;

/// <summary>What is written in one transaction.</summary>
internal sealed class Batch
{
    public List<Layout> Layouts { get; } = [];

    public List<ScanRow> Scans { get; } = [];

    public List<StoredEvent> Events { get; } = [];

    /// <summary>The latest word on each, by group and start.</summary>
    public Dictionary<(string Group, DateTime Start), StoredEpisode> Episodes { get; } = [];

    public bool IsEmpty => Layouts.Count + Scans.Count + Events.Count + Episodes.Count == 0;

    public static string ToJson(Episode episode) => JsonSerializer.Serialize(episode, StoredJson.Default.Episode);

    public static Episode ToEpisode(string json) => JsonSerializer.Deserialize(json, StoredJson.Default.Episode)!;

    public void Add(StoredEpisode episode)
    {
        var key = (episode.Group, episode.Episode.Start);
        Episodes[key] = Episodes.TryGetValue(key, out var earlier) ? earlier.Merge(episode) : episode;
    }

    /// <summary>The form that waits in the spool, which the version of the spool's schema covers.</summary>
    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Each(Layouts, layout => Texts(layout.Owner, layout.ColumnsJson));
        Each(Scans, row => { Numbers(row.Series, row.Ticks, row.Rank); Blobs(row.Data); });
        Each(Events, stored => { Texts(stored.Group); Numbers(stored.Time.Ticks); Blobs(stored.Id, stored.Data); });
        Each(Episodes.Values, stored => { Texts(stored.Group, ToJson(stored.Episode)); Numbers(stored.Through.Ticks, stored.Backfilled ? 1 : 0); });
        return bytes.ToArray();

        void Each<T>(IReadOnlyCollection<T> items, Action<T> write)
        {
            writer.Write(items.Count);
            foreach (var item in items)
                write(item);
        }

        void Texts(params string[] texts) => Array.ForEach(texts, writer.Write);
        void Numbers(params long[] numbers) => Array.ForEach(numbers, writer.Write);
        void Blobs(params byte[][] blobs) => Array.ForEach(blobs, blob => { writer.Write(blob.Length); writer.Write(blob); });
    }

    /// <summary>Adds what <see cref="ToBytes"/> gave.</summary>
    public void Add(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        Each(() => Layouts.Add(Layout.FromJson(reader.ReadString(), reader.ReadString())));
        Each(() => Scans.Add(new(reader.ReadInt64(), reader.ReadInt64(), (int)reader.ReadInt64(), Blob())));
        Each(() => Events.Add(new(reader.ReadString(), Time(), Blob(), Blob())));
        Each(() => Add(new StoredEpisode(reader.ReadString(), ToEpisode(reader.ReadString()), Time(), reader.ReadInt64() != 0)));

        void Each(Action read)
        {
            for (var count = reader.ReadInt32(); count > 0; count--)
                read();
        }

        DateTime Time() => new(reader.ReadInt64(), DateTimeKind.Utc);
        byte[] Blob() => reader.ReadBytes(Math.Min(reader.ReadInt32(), bytes.Length));
    }
}
