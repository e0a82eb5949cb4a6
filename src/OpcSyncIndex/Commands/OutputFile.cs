using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Recordings.Results;

namespace OpcSyncIndex.Commands;

/// <summary>A file that a command is told to write: never one of the service's own, and never half written.</summary>
internal static class OutputFile
{
    private const int MostLinks = 40;

    private static ReadOnlySpan<byte> SqliteHeader => "SQLite format 3\0"u8;

    /// <summary>Writes a draft, which takes the file's place only if nothing has failed.</summary>
    public static T Write<T>(string file, ServiceSettings settings, Func<Stream, T> write)
    {
        if (IsDevice(file))
        {
            using var device = new FileStream(file, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            return write(device);
        }

        var target = Check("--out", file, settings);
        using (var pipe = OpenIfPipe(target))
        {
            if (pipe is not null)
                return write(pipe);
        }

        var folderPath = Path.GetDirectoryName(target)!;
        if (!Directory.Exists(folderPath))
            throw new CommandException($"There is no folder {folderPath}. Make it first.");

        using var folder = new ResultFolder(folderPath);
        var result = write(folder.Replace(Path.GetFileName(target)));
        folder.Commit();
        return result;
    }

    /// <summary>Refuses a file of this installation, and any other's history. Returns where its links lead.</summary>
    public static string Check(string option, string file, ServiceSettings settings)
    {
        if (string.IsNullOrWhiteSpace(file) || Directory.Exists(file) || Path.EndsInDirectorySeparator(file))
            throw new CommandException($"{option} takes a file, and '{file}' is none.");

        var target = Resolved(file);
        var own = OwnPaths(settings).OfType<string>().Select(path => Resolved(path));
        if (own.Any(path => IsWithin(target, path)) || IsDatabase(target))
        {
            throw new CommandException(
                $"{option} names {file}, which is one of the service's own files. Nothing was written. Name another.");
        }

        return target;
    }

    private static IEnumerable<string?> OwnPaths(ServiceSettings settings)
    {
        var history = settings.HistoryOptions();
        string[] stores = [history.HistoryFile, history.SpoolFile];
        string[] data = ["users.json", "service.lock", "logs"];
        string[] certificates = ["own/certs", "own/private", "trusted", "issuers", "rejected"];
        return
        [
            settings.FilePath,
            settings.Web.CertificateFile,
            settings.Web.KeyFile,
            .. stores.SelectMany(store => (string[])[store, $"{store}-wal", $"{store}-shm", $"{store}-journal"]),
            .. data.Select(name => Path.Combine(settings.DataDirectory, name)),
            .. certificates.Select(name => Path.Combine(settings.CertificateDirectory, name)),
            .. settings.Sources.SelectMany(source => (string?[])
                [source.PasswordFile, source.ServerCertificateFile, source.UserCertificateFile, source.UserKeyFile]),
        ];
    }

    /// <summary>Letter case is ignored everywhere, since a Linux host may have a folder that does so.</summary>
    private static bool IsWithin(string path, string other) =>
        path.Equals(other, StringComparison.OrdinalIgnoreCase)
        || path.StartsWith(other + Path.DirectorySeparatorChar, StringComparison.OrdinalIgnoreCase);

    private static bool IsDatabase(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length < SqliteHeader.Length)
            return false;
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Span<byte> start = stackalloc byte[SqliteHeader.Length];
        file.ReadExactly(start);
        return start.SequenceEqual(SqliteHeader);
    }

    /// <summary>Such as /dev/stdout or NUL, which nothing can take the place of.</summary>
    private static bool IsDevice(string file)
    {
        var path = string.IsNullOrWhiteSpace(file) ? "" : Path.GetFullPath(file);
        return Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/proc/self/fd"
            || path.StartsWith(@"\\.\", StringComparison.Ordinal);
    }

    /// <summary>A named pipe looks like an empty file until it is open.</summary>
    private static FileStream? OpenIfPipe(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: 0 })
            return null;
        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (!stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private static string Resolved(string path) => Resolved(Path.GetFullPath(path), MostLinks);

    private static string Resolved(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
            return path;
        var folder = Resolved(parent, linksLeft);
        var place = Path.Combine(folder, Path.GetFileName(path));
        return linksLeft > 0 && new FileInfo(place).LinkTarget is { } link
            ? Resolved(Path.GetFullPath(link, folder), linksLeft - 1)
            : place;
    }
}
