namespace OpcSyncIndex.Detection;

/// <summary>What a tag may learn from a tick.</summary>
internal enum Learning
{
    Everything,

    /// <summary>It is in a young episode, which must not become its normal.</summary>
    Nothing,

    /// <summary>It is in a standing episode. That is its normal now, but must stay visible in its residuals.</summary>
    AllButPredictor,
}

/// <summary>What all rungs know of a tag.</summary>
internal sealed class TagStatus(int tag)
{
    public int Tag => tag;

    public Learning Learning { get; set; }

    /// <summary>For how many scans it has been bad, as far as that matters.</summary>
    public int BadScans { get; set; }

    public void Transfer(StateCodec state)
    {
        Learning = (Learning)state.Count((int)Learning, (int)Learning.AllButPredictor);
        BadScans = state.Count(BadScans, int.MaxValue);
    }
}
