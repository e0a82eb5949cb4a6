using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>
/// The certificates that a directory trusted before there was a Strength check. An upgrade must not cut them off, so
/// they
/// pass it with a warning. They are noted once, before anything else in the directory changes.
/// </summary>
/// <param name="trustedBefore">Their thumbprints; none for a directory that no earlier release has used.</param>
internal sealed class InheritedTrust(string file, Func<IEnumerable<string>> trustedBefore, ILogger logger)
{
    private const string Heading =
        "# Format 1. Trusted before the Strength check, and only warned of. Remove a line to end that.";

    private readonly Lock _lock = new();
    private string[]? _unsaved;

    public bool Includes(string thumbprint)
    {
        Record();
        var lines = _unsaved ?? File.ReadLines(file).Take(WatchedFolder<object>.MaxFiles + 1);
        return lines.Any(line => line.Trim().Equals(thumbprint, StringComparison.OrdinalIgnoreCase));
    }

    public void Record()
    {
        lock (_lock)
        {
            if (_unsaved is not null || File.Exists(file))
                return;
            string[] thumbprints = [.. trustedBefore()];
            var draft = $"{file}.{Guid.NewGuid():N}.tmp";
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(file)!);
                File.WriteAllLines(draft, [Heading, .. thumbprints]);
                File.Move(draft, file, overwrite: true);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                _unsaved = thumbprints;
                logger.InheritedTrustUnsaved(error.Message);
            }
        }
    }
}
