namespace OpcSyncIndex.Detection;

/// <summary>A tag in a <see cref="Track"/>.</summary>
internal sealed class Member(int tag)
{
    public int Tag { get; private set; } = tag;

    /// <summary>How long before the latest member it shows the common movement.</summary>
    public double LeadSeconds { get; set; }

    /// <summary>Whether it follows the others now. A member that has left is still named.</summary>
    public bool IsPresent { get; set; } = true;

    /// <summary>Whether it was ever beyond doubt. Only a member that never was can be struck off.</summary>
    public bool IsCertain { get; set; }

    /// <summary>Its part in the common movement, peak to peak, at the moment when that was largest.</summary>
    public double SwingMw { get; set; }

    /// <summary>Its part of late.</summary>
    public double PresentSwingMw { get; set; }

    public Member Transfer(StateCodec state, int tags)
    {
        Tag = state.Count(Tag, tags - 1);
        LeadSeconds = state.Field(LeadSeconds);
        IsPresent = state.Field(IsPresent);
        IsCertain = state.Field(IsCertain);
        SwingMw = state.Field(SwingMw);
        PresentSwingMw = state.Field(PresentSwingMw);
        return this;
    }
}
