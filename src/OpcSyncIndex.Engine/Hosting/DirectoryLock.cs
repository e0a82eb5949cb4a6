namespace OpcSyncIndex.Engine.Hosting;

public static class DirectoryLock
{
    /// <summary>Keeps a second instance off a data directory, until the result is disposed of.</summary>
    /// <exception cref="IOException">Another instance has it.</exception>
    public static IDisposable Take(string directory)
    {
        var file = Path.Combine(Directory.CreateDirectory(directory).FullName, "service.lock");
        try
        {
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException error) when (File.Exists(file))
        {
            throw new IOException(
                $"Another instance is running on the data directory {directory}. "
                + "Stop it, or give this one its own DataDirectory.",
                error);
        }
    }
}
