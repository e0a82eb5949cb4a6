using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>
/// What a folder's files hold now. It looks each time it is asked, and reads the files that changed or failed.
/// </summary>
/// <param name="keepsLastGood">A file that turns unreadable goes on counting with what it held before.</param>
internal sealed class WatchedFolder<T>(string path, Func<string, T> read, ILogger logger, bool keepsLastGood = false)
    where T : class
{
    public const int MaxFiles = 5000;

    private Dictionary<string, Entry> _known = [];

    public string Path => path;

    public IReadOnlyList<(string File, T Content)> Read() =>
        [.. Refresh().Where(file => file.Value.Content is not null).Select(file => (file.Key, file.Value.Content!))];

    /// <summary>Why each file that cannot be used cannot.</summary>
    public IEnumerable<string> Failures() => Refresh().Values.Select(entry => entry.Failure?.Message).OfType<string>();

    private Dictionary<string, Entry> Refresh()
    {
        var folder = new DirectoryInfo(path);
        var known = _known;
        var current = (folder.Exists ? folder.EnumerateFiles() : [])
            .Where(file => !file.Name.StartsWith('.') && file.Extension is not (".tmp" or ".md"))
            .Take(MaxFiles)
            .ToDictionary(file => file.FullName, file => Look(file, known.GetValueOrDefault(file.FullName)));
        _known = current;
        return current;
    }

    private Entry Look(FileInfo file, Entry? before)
    {
        // A change of owner or rights mends a file without touching its time or size. Only bad content needs a new one.
        var stamp = (file.Length, file.LastWriteTimeUtc);
        if (before is { Failure: null or InvalidDataException } && before.Stamp == stamp)
            return before;
        try
        {
            return new Entry(stamp, read(file.FullName), Failure: null);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            if (error.Message != before?.Failure?.Message)
                logger.FileIgnored(error.Message);
            return new Entry(stamp, keepsLastGood ? before?.Content : null, error);
        }
    }

    private sealed record Entry((long Length, DateTime Written) Stamp, T? Content, Exception? Failure);
}
