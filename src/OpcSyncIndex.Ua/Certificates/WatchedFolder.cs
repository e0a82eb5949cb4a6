using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>What a folder's files hold now. It looks each time it is asked, and reads only the files that changed.</summary>
internal sealed class WatchedFolder<T>(string path, Func<string, T> read, ILogger logger)
    where T : class
{
    public const int MaxFiles = 5000;

    private Dictionary<(string Name, long Length, DateTime Written), T?> _known = [];

    public string Path => path;

    public IReadOnlyList<(string File, T Content)> Read()
    {
        var folder = new DirectoryInfo(path);
        var known = _known;
        var current = (folder.Exists ? folder.EnumerateFiles() : [])
            .Where(file => !file.Name.StartsWith('.') && file.Extension is not (".tmp" or ".md"))
            .Take(MaxFiles)
            .Select(file => (Name: file.FullName, file.Length, Written: file.LastWriteTimeUtc))
            .ToDictionary(file => file, file => known.TryGetValue(file, out var content) ? content : TryRead(file.Name));
        _known = current;
        return [.. current.Where(entry => entry.Value is not null).Select(entry => (entry.Key.Name, entry.Value!))];
    }

    private T? TryRead(string file)
    {
        try
        {
            return read(file);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            logger.FileIgnored(error.Message);
            return null;
        }
    }
}
