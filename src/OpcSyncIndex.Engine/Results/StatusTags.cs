using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Engine.Timing;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>
/// Tags that tell of this instance, on its own clock. They are served and stored when they change, and every ten
/// seconds besides, so that their history shows when the service was down.
/// </summary>
internal sealed class StatusTags
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(10);

    private readonly EngineParts _engine;
    private readonly IServedTags _served;
    private readonly ScanLog _log;
    private TagValue[] _published = [];
    private DateTime _publishedAt;

    /// <param name="path">The path of the group or source that has them.</param>
    /// <param name="lastStored">When an earlier run last stored them, if it did not mark its end.</param>
    public StatusTags(
        IServedObject served,
        string path,
        string folder,
        IReadOnlyList<string> tags,
        EngineParts engine,
        DateTime? lastStored)
    {
        var owner = OwnerOf(engine.Archive, path, folder);
        _engine = engine;
        _served = served.Serve(folder, tags, owner);
        _log = engine.Archive.OpenLog(owner, tags);
        if (lastStored is { } crashed)
            _log.MarkDown(crashed.AddMilliseconds(1));
    }

    /// <summary>The name under which they are stored.</summary>
    public static string OwnerOf(IArchive archive, string path, string folder) =>
        archive.OwnedHere(Paths.Join(path, folder));

    /// <param name="restless">How many of the last values change too often to be published at each change.</param>
    /// <returns>Whether the values were published.</returns>
    public bool Update(ReadOnlySpan<TagValue> values, int restless = 0)
    {
        var now = _engine.Now;
        var isDue = _published.Length == 0 || (now - _publishedAt).Duration() >= Period;
        if (!isDue && values[..^restless].SequenceEqual(_published.AsSpan()[..^restless]))
            return false;

        // Two changes at one instant must both be stored.
        var isSameInstant = now <= _publishedAt && _publishedAt - now < TimeSpan.FromMilliseconds(1);
        _publishedAt = isSameInstant ? _publishedAt + Times.Instant : now;
        if (_published.Length == 0)
            _published = new TagValue[values.Length];
        values.CopyTo(_published);
        _log.Append(_publishedAt, values);
        _served.Show(_publishedAt, values);
        return true;
    }

    /// <summary>Stores that the tags have no value from now on.</summary>
    public void Close() => _log.MarkDown(_engine.Now);
}
