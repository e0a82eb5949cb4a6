using OpcSyncIndex.History;
using OpcSyncIndex.Service.Sources;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Model;

/// <summary>A source's diagnostics in the address space. Used under the server's lock.</summary>
internal sealed class SourceNode
{
    private static readonly string[] _names = ["Connected", "Endpoint", "LateSamples", "LostSamples", "BadSamples", "TimeFallbacks", "ClockOffset"];

    private readonly InformationModel _model;
    private readonly Node _node;
    private readonly StatusTags _tags;

    public SourceNode(InformationModel model, string name)
    {
        (_model, _node) = (model, model.Add(model.Sources, name, "SourceType"));
        _tags = new(model, _node, _names.Select(_node.Variable));
    }

    public void Update(SourceStatus status)
    {
        var connected = status.State == ConnectionState.Connected;
        var offset = status.ClockOffset is { } known ? new TagValue(connected ? TagQuality.Good : TagQuality.Uncertain, Math.Round(known.TotalSeconds, 2)) : new(TagQuality.Waiting);
        _tags.Update(
            [
                TagValues.Good(connected), TagValues.Good(connected ? status.Endpoint ?? "" : ""),
                TagValues.Count(status.LateSamples), TagValues.Count(status.LostSamples), TagValues.Count(status.BadSamples), TagValues.Count(status.TimeFallbacks), offset,
            ],
            urgent: ^0);
    }

    public void Close() => _tags.Close();

    public void Remove()
    {
        Close();
        _model.Space.Remove(_node);
    }
}
