using System.Security.AccessControl;
using System.Security.Principal;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>
/// Writes a secret so that only its owner can read it, and so that a crash leaves the old file or the new one.
/// </summary>
public static class PrivateFile
{
    /// <summary>
    /// The virtual account NT SERVICE\OpcSyncIndex. Windows derives it from the service's name, so it is the same on
    /// every host, and can be named before the service exists.
    /// </summary>
    public const string WindowsServiceSid = "S-1-5-80-4179194226-3601571177-3649881677-3006706771-2234420774";

    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        var draft = $"{path}.{Environment.ProcessId}.tmp";
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.Delete(draft);
        using (var file = Create(draft))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }

    private static FileStream Create(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            return new FileStream(path, new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
            });
        }

        // An administrator makes these files for the Windows service.
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        using var user = WindowsIdentity.GetCurrent();
        SecurityIdentifier[] accounts =
            [user.User!, new(WellKnownSidType.BuiltinAdministratorsSid, null), new(WindowsServiceSid)];
        foreach (var account in accounts)
            security.AddAccessRule(new(account, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(
            FileMode.CreateNew, FileSystemRights.Write, FileShare.None, bufferSize: 4096, FileOptions.None, security);
    }
}
