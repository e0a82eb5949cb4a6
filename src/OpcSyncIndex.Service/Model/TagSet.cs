using OpcSyncIndex.History;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Model;

/// <summary>Tags that change together. Publishing them sets the live values and stores the same.</summary>
internal sealed class TagSet
{
    private readonly InformationModel _model;
    private readonly Variable[] _variables;
    private readonly BuiltInType[] _types;
    private readonly ScanLog _log;
    private readonly bool _isScanned;

    /// <param name="parent">The tags' names are their paths below it.</param>
    /// <param name="owner">The name under which they are stored.</param>
    /// <param name="period">The time between scans; null for tags that are published on our own clock.</param>
    public TagSet(InformationModel model, Node parent, string owner, IEnumerable<Variable> variables, TimeSpan? period)
    {
        (_model, _variables) = (model, [.. variables]);
        _types = Array.ConvertAll(_variables, variable => (BuiltInType)variable.DataType.Number);
        Names = Array.ConvertAll(_variables, variable => InformationModel.PathOf(variable)[(InformationModel.PathOf(parent).Length + 1)..]);
        foreach (var (index, variable) in _variables.Index())
            variable.History = new TagHistory(model.Archive, owner, Names[index], _types[index]);
        var last = LastStored(owner);
        (_log, _isScanned) = (model.Archive.OpenLog(owner, Names, period, last), period is not null);
        if (!_isScanned && last is { } crashed)
            _log.MarkDown(crashed.AddMilliseconds(1));
    }

    public IReadOnlyList<string> Names { get; }

    public void Publish(DateTime time, ReadOnlySpan<TagValue> values)
    {
        _log.Append(time, values);
        var now = _model.Space.Now;
        lock (_model.Space.Gate)
        {
            for (var index = 0; index < _variables.Length; index++)
                _variables[index].Value = values[index].ToDataValue(_types[index], time, now);
        }
    }

    /// <summary>Stores that the tags have no value from now, or from their next scan.</summary>
    public void Close() => _log.MarkDown(_isScanned ? null : _model.Space.Now);

    /// <summary>Where an earlier run stopped without saying so.</summary>
    private DateTime? LastStored(string owner)
    {
        try
        {
            var (time, values) = _model.Archive.Reader.Scans(owner, [Names[0]], DateTime.MaxValue, DateTime.MinValue).FirstOrDefault();
            return values is null or [{ Quality: TagQuality.Down }] ? null : time;
        }
        catch (IOException)
        {
            return null;
        }
    }
}

/// <summary>Tags that are published when they change, and every ten seconds besides, so that their history shows when the service was down.</summary>
internal sealed class StatusTags(InformationModel model, Node parent, IEnumerable<Variable> variables)
{
    private static readonly TimeSpan _period = TimeSpan.FromSeconds(10);

    private readonly TagSet _tags = new(model, parent, model.Archive.OwnedHere(InformationModel.PathOf(parent)), variables, period: null);
    private TagValue[] _published = [];
    private DateTime _publishedAt;

    /// <summary>Call it under the server's lock.</summary>
    /// <param name="urgent">How many of the first values are published as soon as they change; the rest wait for the period.</param>
    /// <returns>Whether the values were published.</returns>
    public bool Update(ReadOnlySpan<TagValue> values, Index urgent)
    {
        var now = model.Space.Now;
        if (_published.Length > 0 && (now - _publishedAt).Duration() < _period && values[..urgent].SequenceEqual(_published.AsSpan()[..urgent]))
            return false;
        (_published, _publishedAt) = (values.ToArray(), now == _publishedAt ? now.AddTicks(1) : now);
        _tags.Publish(_publishedAt, values);
        return true;
    }

    public void Close() => _tags.Close();
}
