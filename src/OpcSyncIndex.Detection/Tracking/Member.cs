namespace OpcSyncIndex.Detection;

/// <summary>A tag in a <see cref="Track"/>.</summary>
internal sealed class Member(int tag, double lead)
{
    public int Tag { get; private set; } = tag;

    /// <summary>By how many ticks it shows the common movement before the latest member. It may end in a half.</summary>
    public double Lead { get; set; } = lead;

    /// <summary>Whether it follows the others now. A member that has left is still named.</summary>
    public bool IsPresent { get; set; } = true;

    /// <summary>Whether it was ever beyond doubt. Only a member that never was can be struck off.</summary>
    public bool IsCertain { get; set; }

    /// <summary>Its part in the common movement, peak to peak, where that was largest.</summary>
    public double SwingMw { get; set; }

    /// <summary>The same of the last few cycles.</summary>
    public double PresentSwingMw { get; set; }

    public Participant AsParticipant => new(Tag, Lead);

    /// <summary>Levels are read at whole ticks, since reading between two would blunt the peaks.</summary>
    public int WholeLead => (int)Math.Floor(Lead);

    public Member Transfer(StateCodec state, int tags)
    {
        Tag = state.Count(Tag, tags - 1);
        Lead = state.Count((int)(2 * Lead), 2 * Track.WidestLead) / 2.0;
        IsPresent = state.Field(IsPresent);
        IsCertain = state.Field(IsCertain);
        SwingMw = state.Field(SwingMw);
        PresentSwingMw = state.Field(PresentSwingMw);
        return this;
    }
}
