using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Tests.Rig;

internal enum HistoryOrder
{
    OldestFirst,
    NewestFirst,

    /// <summary>The later half first, as from a circular buffer.</summary>
    Wrapped,
}

/// <summary>The lasting habits of a fake source.</summary>
internal sealed record SourceTraits
{
    public bool KeepsHistory { get; init; } = true;

    public HistoryOrder Order { get; init; }

    /// <summary>It gives no more values than this for a tag, and does not say that there are more.</summary>
    public int MostInAnswer { get; init; } = int.MaxValue;

    public bool GivesBounds { get; init; } = true;

    /// <summary>Its own stamp is only a copy of the outstation's.</summary>
    public bool CopiesStamps { get; init; }

    /// <summary>How long after the whole second its tags change.</summary>
    public TimeSpan Phase { get; init; }
}

/// <summary>A SCADA server in memory, whose true values are known.</summary>
internal sealed class FakeSource(string name, SourceTraits traits)
{
    private DateTime _now;

    public string Name => name;

    public SourceTraits Traits => traits;

    public Dictionary<string, FakeTag> Tags { get; } = [];

    public List<FakeConnection> Connections { get; } = [];

    /// <summary>How far its clock is ahead of the true time.</summary>
    public TimeSpan Clock { get; set; }

    public bool HistoryFails { get; set; }

    /// <summary>A tag for which a read of the history fails, though it works for the others.</summary>
    public string? HistoryFailsFor { get; set; }

    /// <summary>How long a value takes to reach its history.</summary>
    public TimeSpan HistoryLag { get; set; }

    /// <summary>What it gives as the time of sending, in place of its clock's.</summary>
    public DateTime? StuckTime { get; set; }

    public DateTime Sent => StuckTime ?? _now + Clock;

    public void Advance(DateTime now)
    {
        _now = now;
        foreach (var tag in Tags.Values)
        {
            if (!tag.Advance(now, Clock, traits))
                continue;
            foreach (var connection in Connections)
                connection.Queue(tag);
        }

        foreach (var connection in Connections)
            connection.Publish(now);
    }

    /// <summary>Gives a tag a value with any stamp, as a replay does.</summary>
    public void Set(string tag, double value, DateTime stamp)
    {
        Tags[tag].Changes.Add(new Change(_now, value, stamp, traits.CopiesStamps ? stamp : Sent));
        foreach (var connection in Connections)
            connection.Queue(Tags[tag]);
    }

    public HistoryAnswer ReadHistory(InputTag input, DateTime first, DateTime before)
    {
        if (!traits.KeepsHistory)
            return HistoryAnswer.None;
        if (input.Settings.Node == HistoryFailsFor)
            return new HistoryAnswer(null, "BadInternalError");

        var all = Tags[input.Settings.Node].Changes.FindAll(change => change.At <= _now - HistoryLag);
        var values = all.Where(change => change.SourceTime >= first && change.SourceTime < before).ToList();
        if (traits.GivesBounds && all.Where(change => change.SourceTime < first).ToList() is [_, ..] earlier)
            values.Add(earlier.MaxBy(change => (change.SourceTime, change.At)));
        if (traits.GivesBounds && all.Where(change => change.SourceTime >= before).ToList() is [_, ..] later)
            values.Add(later.MinBy(change => change.SourceTime));

        var sorted = values.OrderBy(change => change.SourceTime).ToList();
        var ordered = traits.Order switch
        {
            HistoryOrder.NewestFirst => Enumerable.Reverse(sorted),
            HistoryOrder.Wrapped => sorted[(sorted.Count / 2)..].Concat(sorted[..(sorted.Count / 2)]),
            _ => sorted,
        };
        return new HistoryAnswer(
            [.. ordered.Take(traits.MostInAnswer).Select(change => ReadingOf(input, change))], null);
    }

    public static Reading ReadingOf(InputTag input, Change change) => new(
        input,
        change.Value * input.Settings.Scale,
        double.IsNaN(change.Value) ? "Bad" : "Good",
        change.SourceTime,
        change.ServerTime);
}
