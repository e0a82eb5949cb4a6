using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Groups;

/// <summary>
/// A group's input tags, and the one step from their values to its substations' power. The time line and the backfill
/// know only input tags; the detector and the history know only substations.
/// </summary>
internal sealed class GroupInputs
{
    private readonly List<InputTag> _tags = [];
    private readonly List<int> _substationOf = [];

    /// <param name="previous">The inputs before an edit. A tag that is unchanged is kept, and is not read anew.</param>
    public GroupInputs(GroupSettings group, ISampleSink sink, GroupInputs? previous)
    {
        var unused = (previous?.Tags ?? []).GroupBy(tag => tag.Settings)
            .ToDictionary(same => same.Key, same => new Queue<InputTag>(same));
        foreach (var (index, substation) in group.Substations.Index())
        {
            foreach (var settings in InputSettings.Of(substation))
            {
                var isKept = unused.TryGetValue(settings, out var same) && same.Count > 0;
                var tag = isKept ? same!.Dequeue() : new InputTag(settings, sink);
                tag.Substation = substation.Name;
                _tags.Add(tag);
                _substationOf.Add(index);
            }
        }

        Substations = group.Substations.Count;
    }

    public IReadOnlyList<InputTag> Tags => _tags;

    public int Substations { get; }

    public int SubstationOf(int tag) => _substationOf[tag];

    /// <summary>Whether its substation has no other tag.</summary>
    public bool IsWholeSubstation(int tag) =>
        (tag == 0 || _substationOf[tag - 1] != _substationOf[tag])
        && (tag + 1 == _tags.Count || _substationOf[tag + 1] != _substationOf[tag]);

    /// <summary>A substation's power is the sum of its tags, and NaN if one is bad or unknown.</summary>
    public void ToPower(ReadOnlySpan<double> tagValues, Span<double> powerMw)
    {
        // Minus zero changes no number that is added to it, not even another minus zero.
        powerMw.Fill(-0.0);
        for (var tag = 0; tag < tagValues.Length; tag++)
            powerMw[_substationOf[tag]] += double.IsFinite(tagValues[tag]) ? tagValues[tag] : double.NaN;
    }
}
