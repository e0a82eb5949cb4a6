using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>One tag's history, as the server reads it.</summary>
internal sealed class TagHistory(Archive archive, string owner, string tag, BuiltInType type) : IValueHistory
{
    public bool IsStepped => type != BuiltInType.Double;

    public IEnumerable<DataValue> Read(DateTime first, DateTime last)
    {
        archive.CatchUp();
        var scans = ResultHistory.Scans(archive.Reader, owner, [tag], first, last);
        return scans.Select(scan => scan.Values[0].ToDataValue(type, scan.Time));
    }
}
