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

    /// <summary>The latest word on each.</summary>
    public Dictionary<(string Group, string Substation, string Rule, DateTime Start), StoredViolation> Violations
    {
        get;
    } = [];

    public int Count => Layouts.Count + Scans.Count + Events.Count + Episodes.Count + Violations.Count;

    public bool IsEmpty => Count == 0;

    /// <summary>The episode's own properties, and that of its inputs.</summary>
    public static string ToJson(StoredEpisode stored)
    {
        var json = JsonSerializer.SerializeToNode(stored.Episode, StoredJson.Default.Episode)!;
        json[nameof(stored.Inputs)] = stored.Inputs;
        return json.ToJsonString();
    }

    public static StoredEpisode ToEpisode(string group, string json, DateTime through, bool backfilled)
    {
        using var document = JsonDocument.Parse(json);
        var episode = document.Deserialize(StoredJson.Default.Episode) ?? throw new JsonException();
        var hasInputs = document.RootElement.TryGetProperty(nameof(StoredEpisode.Inputs), out var inputs);
        return new StoredEpisode(group, episode, through, backfilled) { Inputs = hasInputs ? inputs.GetString() : null };
    }

    public void Add(StoredEpisode episode)
    {
        var key = (episode.Group, episode.Episode.Start);
        Episodes[key] = Episodes.TryGetValue(key, out var earlier) ? earlier.Merge(episode) : episode;
    }

    public void Add(StoredViolation stored)
    {
        var key = (stored.Group, stored.Violation.Substation, stored.Violation.RuleName, stored.Violation.Start);
        Violations[key] = Violations.TryGetValue(key, out var earlier) ? earlier.Join(stored) : stored;
    }

    public void Add(Batch later)
    {
        Layouts.AddRange(later.Layouts);
        Scans.AddRange(later.Scans);
        Events.AddRange(later.Events);
        foreach (var episode in later.Episodes.Values)
            Add(episode);
        foreach (var violation in later.Violations.Values)
            Add(violation);
    }

    public Batch[] Halves()
    {
        Batch[] halves = [new(), new()];
        var dealt = 0;
        foreach (var layout in Layouts)
            Next().Layouts.Add(layout);
        foreach (var row in Scans)
            Next().Scans.Add(row);
        foreach (var stored in Events)
            Next().Events.Add(stored);
        foreach (var episode in Episodes.Values)
            Next().Add(episode);
        foreach (var violation in Violations.Values)
            Next().Add(violation);
        return halves;

        Batch Next() => halves[dealt++ < Count / 2 ? 0 : 1];
    }

    /// <summary>The last scan row of each of a few series, each as a batch of its own.</summary>
    public IEnumerable<Batch> NewestOfEachSeries()
    {
        const int MostSeries = 8;
        var newest = Enumerable.Reverse(Scans).DistinctBy(row => row.Series).Take(MostSeries);
        return newest.Select(row => new Batch { Scans = { row } });
    }

    /// <summary>The form that waits in the spool, which the version of the spool's schema covers.</summary>
    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Each(Layouts, layout => Texts(layout.Owner, layout.ColumnsJson));
        Each(Scans, row =>
        {
            Numbers(row.Series, row.Ticks, row.Rank);
            Blobs(row.Data);
        });
        Each(Events, stored =>
        {
            Texts(stored.Group);
            Numbers(stored.Time.Ticks);
            Blobs(stored.Id, stored.Data);
        });
        Each(Episodes.Values, stored =>
        {
            Texts(stored.Group, ToJson(stored));
            Numbers(stored.Through.Ticks, stored.Backfilled ? 1 : 0);
        });
        Each(Violations.Values, stored =>
            Texts(stored.Group, JsonSerializer.Serialize(stored.Violation, StoredJson.Default.Violation)));
        return bytes.ToArray();

        void Each<T>(IReadOnlyCollection<T> items, Action<T> write)
        {
            writer.Write(items.Count);
            foreach (var item in items)
                write(item);
        }

        void Texts(params string[] texts) => Array.ForEach(texts, writer.Write);
        void Numbers(params long[] numbers) => Array.ForEach(numbers, writer.Write);
        void Blobs(params byte[][] blobs)
        {
            foreach (var blob in blobs)
            {
                writer.Write(blob.Length);
                writer.Write(blob);
            }
        }
    }

    /// <summary>Reads what <see cref="ToBytes"/> gave; null if it is damaged.</summary>
    public static Batch? FromBytes(byte[] bytes)
    {
        try
        {
            var batch = new Batch();
            batch.Read(bytes);
            return batch;
        }
        catch (Exception error) when (error is IOException or ArgumentException or FormatException or JsonException)
        {
            return null;
        }
    }

    private static Violation ToViolation(string json) =>
        JsonSerializer.Deserialize(json, StoredJson.Default.Violation) ?? throw new JsonException();

    private void Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        Each(() => Layouts.Add(Layout.FromJson(reader.ReadString(), reader.ReadString())));
        Each(() => Scans.Add(new(reader.ReadInt64(), reader.ReadInt64(), (int)reader.ReadInt64(), Blob())));
        Each(() => Events.Add(new(reader.ReadString(), Time(), Blob(), Blob())));
        Each(() => Add(
            ToEpisode(reader.ReadString(), reader.ReadString(), Time(), reader.ReadInt64() != 0)));

        // A batch of format 1 ends here.
        if (reader.BaseStream.Position < bytes.Length)
            Each(() => Add(new StoredViolation(reader.ReadString(), ToViolation(reader.ReadString()))));

        void Each(Action read)
        {
            for (var count = reader.ReadInt32(); count > 0; count--)
                read();
        }

        DateTime Time() => new(reader.ReadInt64(), DateTimeKind.Utc);
        byte[] Blob() => reader.ReadBytes(Math.Min(reader.ReadInt32(), bytes.Length));
    }
}
