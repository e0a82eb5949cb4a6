using System.Globalization;
using System.Reflection;

namespace OpcSyncIndex.Scada.Hosting;

internal static class Build
{
    /// <summary>The project file records it, in seconds since 1970.</summary>
    public static DateTime Date { get; } = typeof(Build).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Where(entry => entry.Key == "BuildSeconds")
        .Select(entry => DateTime.UnixEpoch.AddSeconds(long.Parse(entry.Value!, CultureInfo.InvariantCulture)))
        .Single();
}
