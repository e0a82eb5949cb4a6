using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>
/// Variables that change together, so that no client sees some of one scan and some of the next. Each exists only once
/// a client has asked for it, and until then its value waits here. The address space's lock guards it.
/// </summary>
internal sealed class ServedTags : IServedTags
{
    private readonly InformationModel _model;
    private readonly string _owner;
    private readonly string[] _sortedTags;

    /// <summary>For each of the sorted tags, its place among the values.</summary>
    private readonly int[] _places;
    private readonly TagValue[] _values;
    private readonly List<(int Place, Variable Variable, BuiltInType Type)> _made = [];
    private DateTime _time;
    private DateTime _shownAt;

    /// <param name="owner">The name under which their history is stored.</param>
    /// <param name="previous">The tags that these replace. Those that stay keep their values.</param>
    public ServedTags(InformationModel model, IReadOnlyList<string> tags, string owner, ServedTags? previous)
    {
        _model = model;
        _owner = owner;
        _sortedTags = [.. tags];
        _places = [.. Enumerable.Range(0, tags.Count)];
        Array.Sort(_sortedTags, _places, StringComparer.Ordinal);
        _values = [.. tags.Select(tag => previous?.ValueOf(tag) ?? new TagValue(TagQuality.Waiting))];
        _time = previous?._time ?? default;
        _shownAt = previous?._shownAt ?? default;
    }

    /// <summary>Gives a variable its value and its history, if it is one of these tags.</summary>
    public void Bind(string tag, Variable variable)
    {
        if (PlaceOf(tag) is not { } place)
            return;
        var type = (BuiltInType)variable.DataType.Number;
        variable.History = new TagHistory(_model.Archive, _owner, tag, type);
        variable.Value = _values[place].ToDataValue(type, _time, _shownAt);
        _made.Add((place, variable, type));
    }

    public void Show(DateTime time, ReadOnlySpan<TagValue> values)
    {
        var now = _model.Space.Now;
        lock (_model.Space.Gate)
        {
            values[.._values.Length].CopyTo(_values);
            _time = time;
            _shownAt = now;
            foreach (var (place, variable, type) in _made)
                variable.Value = values[place].ToDataValue(type, time, now);
        }
    }

    private int? PlaceOf(string tag) =>
        Array.BinarySearch(_sortedTags, tag, StringComparer.Ordinal) is >= 0 and var index ? _places[index] : null;

    private TagValue? ValueOf(string tag) => PlaceOf(tag) is { } place ? _values[place] : null;
}
