using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>Variables that change together, so that no client sees some of one scan and some of the next.</summary>
internal sealed class ServedTags(AddressSpace space, Variable[] variables) : IServedTags
{
    private readonly BuiltInType[] _types = Array.ConvertAll(variables, TypeOf);

    public static BuiltInType TypeOf(Variable variable) => (BuiltInType)variable.DataType.Number;

    public void Show(DateTime time, ReadOnlySpan<TagValue> values)
    {
        var now = space.Now;
        lock (space.Gate)
        {
            for (var index = 0; index < variables.Length; index++)
                variables[index].Value = values[index].ToDataValue(_types[index], time, now);
        }
    }
}
