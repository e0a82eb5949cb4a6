namespace OpcSyncIndex.Testing;

internal static class Programs
{
    public static string? Find(string program) =>
        SearchPath()
            .SelectMany(folder => (OperatingSystem.IsWindows() ? new[] { ".exe", ".cmd" } : [""]).Select(suffix => Path.Combine(folder, program + suffix)))
            .FirstOrDefault(File.Exists);

    public static string Require(string program) => Find(program) ?? throw new FileNotFoundException($"{program} is not installed.");

    public static string? SkipReason(string[] programs) =>
        Environment.GetEnvironmentVariable("CI") != "true" && programs.FirstOrDefault(program => Find(program) is null) is { } missing
            ? $"{missing} is not installed."
            : null;

    // Debian keeps PostgreSQL's server programs off the path, and PgBouncer off an ordinary user's.
    private static IEnumerable<string> SearchPath() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Append("/usr/sbin")
            .Append(Repository.PathOf("artifacts/tools/asyncua/bin"))
            .Concat(Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => Path.Combine(version, "bin")) : []);
}
