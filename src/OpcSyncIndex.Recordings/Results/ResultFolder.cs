namespace OpcSyncIndex.Recordings.Results;

/// <summary>
/// Writes a set of files under temporary names and puts them in place together, so a failed run leaves earlier results
/// whole.
/// </summary>
public sealed class ResultFolder(string path) : IDisposable
{
    private readonly string _path = Directory.CreateDirectory(path).FullName;
    private readonly List<(FileStream Draft, string Target)> _files = [];

    /// <summary>The folder owns the stream.</summary>
    public Stream Create(string name)
    {
        var draftPath = Path.Combine(_path, $".{name}.{Path.GetRandomFileName()}");
        var draft = new FileStream(draftPath, FileMode.CreateNew, FileAccess.Write);
        _files.Add((draft, Path.Combine(_path, name)));
        return draft;
    }

    /// <summary>As <see cref="Create"/>, but with the Unix permissions of the file that it will replace.</summary>
    public Stream Replace(string name)
    {
        var stream = Create(name);
        var (draft, target) = _files[^1];
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(draft.SafeFileHandle, File.GetUnixFileMode(target));
        return stream;
    }

    public void Commit()
    {
        foreach (var (draft, target) in _files)
        {
            draft.Dispose();
            // A result that Excel holds open cannot be replaced; find that out before replacing any.
            if (Path.Exists(target))
                File.Open(target, FileMode.Open, FileAccess.Write).Dispose();
        }
        foreach (var (draft, target) in _files)
            File.Move(draft.Name, target, overwrite: true);
    }

    public void Dispose()
    {
        foreach (var (draft, _) in _files)
        {
            try
            {
                draft.Dispose();
            }
            catch (IOException)
            {
                // The disk is full, which the write has already reported. The draft must go all the same.
            }
            File.Delete(draft.Name);
        }
    }
}
