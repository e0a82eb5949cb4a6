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
    private readonly PowerRange[] _ranges;

    /// <param name="previous">The inputs before an edit. A tag that is unchanged is kept, and is not read anew.</param>
    public GroupInputs(GroupSettings group, ISampleSink sink, GroupInputs? previous)
    {
        var unused = (previous?.Tags ?? []).GroupBy(tag => tag.Settings)
            .ToDictionary(same => same.Key, same => new Queue<InputTag>(same));
        var ofPoint = (previous?.Tags ?? []).ToLookup(tag => (tag.Settings.Source, tag.Settings.Node));
        foreach (var (index, substation) in group.Substations.Index())
        {
            foreach (var settings in InputSettings.Of(substation))
            {
                var isKept = unused.TryGetValue(settings, out var same) && same.Count > 0;
                var tag = isKept ? same!.Dequeue() : NewTag(settings);
                tag.Substation = substation.Name;
                _tags.Add(tag);
                _substationOf.Add(index);
            }
        }

        Substations = group.Substations.Count;
        _ranges = [.. group.Substations.Select(PowerRange.Of)];

        // A point whose stamps were found wrong has no better history under another scale.
        InputTag NewTag(InputSettings settings)
        {
            var tag = new InputTag(settings, sink);
            if (ofPoint[(settings.Source, settings.Node)].FirstOrDefault() is { } before)
                tag.Stamps.DoubtedAt = before.Stamps.DoubtedAt;
            return tag;
        }
    }

    public IReadOnlyList<InputTag> Tags => _tags;

    public int Substations { get; }

    public int SubstationOf(int tag) => _substationOf[tag];

    /// <summary>Whether its substation has no other tag.</summary>
    public bool IsWholeSubstation(int tag) =>
        (tag == 0 || _substationOf[tag - 1] != _substationOf[tag])
        && (tag + 1 == _tags.Count || _substationOf[tag + 1] != _substationOf[tag]);

    /// <summary>
    /// A substation's power is the sum of its tags. It is NaN if one is bad or unknown, or if the sum is out of range.
    /// </summary>
    public void ToPower(ReadOnlySpan<double> tagValues, Span<double> powerMw)
    {
        Sum(tagValues, powerMw);
        for (var substation = 0; substation < powerMw.Length; substation++)
        {
            if (IsOutOfRange(substation, powerMw[substation]))
                powerMw[substation] = double.NaN;
        }
    }

    public bool IsOutOfRange(int substation, double sumMw) =>
        double.IsFinite(sumMw) && !_ranges[substation].Contains(sumMw);

    public void Sum(ReadOnlySpan<double> tagValues, Span<double> powerMw)
    {
        // Minus zero changes no number that is added to it, not even another minus zero.
        powerMw.Fill(-0.0);
        for (var tag = 0; tag < tagValues.Length; tag++)
            powerMw[_substationOf[tag]] += double.IsFinite(tagValues[tag]) ? tagValues[tag] : double.NaN;
    }
}
