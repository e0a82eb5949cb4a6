using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace OpcSyncIndex.History;

/// <summary>Copies a SQLite history as it is at one moment, while a service may go on writing to it.</summary>
public static class HistoryBackup
{
    /// <summary>The copy gets its name only once it is whole and on disk.</summary>
    /// <exception cref="IOException">The history cannot be read, or the copy exists or cannot be written.</exception>
    public static void Run(HistoryOptions options, string copy, CancellationToken cancellation)
    {
        using var source = new SqliteStore(options.HistoryFile, readOnly: true);
        source.Prepare();

        var partial = $"{Path.GetFullPath(copy)}.{Path.GetRandomFileName()}.partial";
        File.Create(partial).Dispose();
        try
        {
            // It holds operators' names and comments, so it is no more open than the original.
            if (!OperatingSystem.IsWindows())
                TryCopyMode(options.HistoryFile, partial);
            source.Use(connection => Copy((SqliteConnection)connection, partial, cancellation));
            using (var written = File.OpenWrite(partial))
                written.Flush(flushToDisk: true);
            File.Move(partial, copy, overwrite: false);
        }
        catch (IOException error)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new IOException($"No backup was made in {copy}. {error.Message}", error);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>One statement reads one snapshot. SQLite's stepwise backup would start again at each commit.</summary>
    private static int Copy(SqliteConnection connection, string target, CancellationToken cancellation)
    {
        using var interruption = cancellation.Register(() => raw.sqlite3_interrupt(connection.Handle));
        cancellation.ThrowIfCancellationRequested();
        return connection.Execute("VACUUM INTO @p0", target);
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static void TryCopyMode(string from, string to)
    {
        try
        {
            File.SetUnixFileMode(to, File.GetUnixFileMode(from) | UnixFileMode.UserWrite);
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException)
        {
            // A share or a memory stick may have no modes.
        }
    }
}
