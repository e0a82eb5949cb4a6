namespace OpcSyncIndex.Testing;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "OpcSyncIndex.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run from inside a checkout.");
        return folder.FullName;
    }
}
