using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.History;

/// <summary>Notices a store that was emptied or deleted while the service was stopped, by a marker beside it.</summary>
internal sealed class LossWatch(string file)
{
    private readonly string _marker = $"{file}.used";

    /// <summary>Call it before the store is opened, which would make a new one.</summary>
    public void Report(ILogger logger)
    {
        var found = new FileInfo(file);
        if (found is { Exists: true, Length: 0 })
            logger.StoreLost(file, "is empty");
        else if (!found.Exists && File.Exists(_marker))
            logger.StoreLost(file, "is missing, although this data directory had one");
    }

    public void NoteUsed()
    {
        try
        {
            if (File.Exists(file) && !File.Exists(_marker))
                File.Create(_marker).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A failing disk is the writer's to report. The next start tries again.
        }
    }
}
