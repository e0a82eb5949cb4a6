using System.Reflection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Hosting;

public static class Product
{
    /// <summary>The category of the log whose entries are also kept in the audit files, whatever the level.</summary>
    public const string AuditLog = "Audit";

    /// <summary>The release and, after a plus sign, the commit.</summary>
    public static string Version { get; } = typeof(Product).Assembly
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "";

    public static HistoryOptions HistoryOptions(this ServiceSettings settings) => new(settings.DataDirectory)
    {
        ConnectionString = settings.History.ConnectionString?.Reveal(),
        Retention = TimeSpan.FromDays(settings.History.RetentionDays),
        MaxBytes = (long)settings.History.MaxSizeMb << 20,
        Summarized = ResultHistory.Summarized,
    };
}
