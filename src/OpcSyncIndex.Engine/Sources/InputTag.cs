using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Sources;

/// <summary>What a configuration says of one input tag. A tag for which this is unchanged outlasts an edit.</summary>
public sealed record InputSettings(string Source, string Node, double Scale, double TimeOffsetSeconds)
{
    /// <summary>Where the number is in a value that is an array or a structure.</summary>
    public string? Field { get; init; }

    public NumberAsText NumberAsText { get; init; }

    /// <summary>That of its substation, unless it is one feed of several: then only their sum has one.</summary>
    public PowerRange Range { get; init; }

    /// <summary>The node, and the field if there is one, for people to read.</summary>
    public string Address => Field is null ? Node : $"{Node} ({Field})";

    /// <summary>
    /// A substation's one tag, or those of its feeds. Its own scale and offset apply on top of each feed's.
    /// </summary>
    public static IEnumerable<InputSettings> Of(SubstationSettings substation)
    {
        var feeds = substation.Feeds;
        if (substation.Node is { } node)
            feeds = [new() { Node = node, Field = substation.Field, NumberAsText = substation.NumberAsText }];
        return feeds.Select(feed => new InputSettings(
            feed.Source ?? substation.Source,
            feed.Node,
            feed.Scale * substation.Scale,
            feed.TimeOffsetSeconds + substation.TimeOffsetSeconds)
        {
            Field = feed.Field,
            NumberAsText = feed.NumberAsText,
            Range = feeds.Count == 1 ? PowerRange.Of(substation) : default,
        });
    }
}

/// <summary>One tag of a source, as one group reads it. Its identity is the object's.</summary>
public sealed class InputTag
{
    internal InputTag(InputSettings settings, ISampleSink sink)
    {
        Settings = settings;
        Sink = sink;
    }

    public InputSettings Settings { get; }

    /// <summary>The name of the source's status for its latest value.</summary>
    public string Status { get; internal set; } = Reading.PendingStatus;

    internal ISampleSink Sink { get; }

    internal string Substation { get; set; } = "";

    /// <summary>Its place among its group's input tags. The group's lock guards it.</summary>
    internal int Position { get; set; }

    internal StampMemory Stamps { get; set; } = new();
}

/// <summary>Takes a source's samples for some of its tags. A group does, and the source knows no more of it.</summary>
internal interface ISampleSink
{
    GroupSettings Settings { get; }

    /// <summary>Takes this sink's part of one delivery, and returns how many of the samples were late.</summary>
    int Accept(in Delivery delivery, ReadOnlySpan<Sample> samples);

    /// <summary>Nothing is known of a source's tags until its next delivery.</summary>
    /// <param name="isReplaced">Another connection takes its place, which will tell each tag's value anew.</param>
    void Lose(string source, bool isReplaced);

    void Count(long lostSamples, long badSamples);
}
