using Microsoft.Extensions.Logging;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Results;

/// <summary>Warns, once for each substation, of a value that cannot be MW.</summary>
public sealed partial class ScaleWarning(GroupSettings group, ILogger logger)
{
    private readonly bool[] _hasWarned = new bool[group.Substations.Count];

    /// <summary>What is wrong with a power, and the remedy; null if it may be MW.</summary>
    public static string? Of(double powerMw) => Math.Abs(powerMw) > Megawatts.MostPlausible
        ? $"It reads {Megawatts.Text(powerMw)} MW, more than any substation carries. "
            + "If the tag is in kW, set its Scale to 0.001; if in W, to 0.000001."
        : null;

    public void Check(ScanResult scan)
    {
        for (var at = 0; at < _hasWarned.Length; at++)
        {
            if (_hasWarned[at] || Of(scan.ActivePower[at]) is not { } warning)
                continue;
            _hasWarned[at] = true;
            LogWarning(logger, group.Name, group.Substations[at].Name, warning);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Group {Group}, substation {Substation}: {Warning}")]
    private static partial void LogWarning(ILogger logger, string group, string substation, string warning);
}
