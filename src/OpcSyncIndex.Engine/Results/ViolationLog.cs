using OpcSyncIndex.Detection;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

internal static class ViolationLog
{
    /// <summary>Stores each violation that this scan has begun or prolonged. The archive joins the accounts of one.</summary>
    public static void Add(IArchive archive, string group, ScanResult scan)
    {
        for (var index = 0; index < scan.OpenViolations.Count; index++)
        {
            var violation = scan.OpenViolations[index];
            if (violation.End == scan.Time)
                archive.Add(new StoredViolation(group, violation));
        }
    }
}
