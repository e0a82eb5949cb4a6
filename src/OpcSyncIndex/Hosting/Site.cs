namespace OpcSyncIndex.Hosting;

/// <summary>
/// Where a command works if it names no configuration: on the installed service for its administrator, else in the
/// current folder.
/// </summary>
internal static class Site
{
    private const string FileName = "opcsyncindex.json", LinuxAccount = "opcsyncindex";

    public static readonly string InstalledFolder =
        OperatingSystem.IsWindows() ? OursIn(Environment.SpecialFolder.CommonApplicationData) : "/etc/opcsyncindex";

    public static readonly string InstalledFile = Path.Combine(InstalledFolder, FileName);

    // On Linux the launcher (installer/linux/opcsyncindex) has turned root into the service's account by now.
    private static readonly bool _isAdministrator = OperatingSystem.IsWindows()
        ? Environment.IsPrivilegedProcess && IsSame(AppContext.BaseDirectory, OursIn(Environment.SpecialFolder.ProgramFiles))
        : Environment.UserName == LinuxAccount && Directory.Exists(InstalledFolder);

    public static string UsualFolder => _isAdministrator ? InstalledFolder : ".";

    public static string UsualFile => _isAdministrator ? InstalledFile : FileName;

    public static string StartCommand => OperatingSystem.IsWindows() ? "`net start OpcSyncIndex`" : "`sudo systemctl start opcsyncindex`";

    public static string AsAdministrator(string command) =>
        OperatingSystem.IsWindows() ? $"`{command}` in an administrator's prompt" : $"`sudo {command}`";

    /// <summary>Whether this is the configuration that the installed service runs on.</summary>
    public static bool IsInstalled(string file) => !string.IsNullOrWhiteSpace(file) && IsSame(file, InstalledFile);

    private static string OursIn(Environment.SpecialFolder parent) => Path.Combine(Environment.GetFolderPath(parent), "OpcSyncIndex");

    private static bool IsSame(string path, string other) => Path.GetRelativePath(other, path) == ".";
}
