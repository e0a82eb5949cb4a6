using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>
/// Variables of a group and its substations that have no history. Nothing is kept or worked out for one until a client
/// has asked for it. The address space's lock guards it.
/// </summary>
internal sealed class ServedPoints(
    AddressSpace space, IReadOnlyList<string> ofGroup, IReadOnlyList<string> ofSubstation)
    : IServedPoints
{
    private readonly List<(Variable Variable, string Substation)> _made = [];
    private IPointValues? _values;
    private DateTime _shownAt;

    /// <summary>Gives a variable its value, if it is one of these.</summary>
    /// <param name="substation">Empty for a member of the group.</param>
    public void Bind(Variable variable, string substation)
    {
        if (!(substation == "" ? ofGroup : ofSubstation).Contains(variable.Name))
            return;
        _made.Add((variable, substation));
        Set(variable, substation);
    }

    public void Forget(string substation) => _made.RemoveAll(made => made.Substation == substation);

    public void Show(IPointValues values)
    {
        var now = space.Now;
        lock (space.Gate)
        {
            _values = values;
            _shownAt = now;
            foreach (var (variable, substation) in _made)
                Set(variable, substation);
        }
    }

    private void Set(Variable variable, string substation)
    {
        var type = (BuiltInType)variable.DataType.Number;
        if (_values is not null)
            variable.Value = _values.Of(variable.Name, substation).ToDataValue(type, _values.Time, _shownAt);
    }
}
