using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Counts what chance does. A count is believed only after a while in which no episode was found, since an episode
/// shows for some time before it is. Old counts fade.
/// </summary>
internal sealed class ChanceTally(int bins)
{
    /// <summary>A count waits for one to two blocks of this many ticks.</summary>
    private const int BlockTicks = 128;

    /// <summary>Counts fade over about a day at 1 s.</summary>
    private const float KeptShare = 1 - BlockTicks / 86400f;

    private readonly float[] _newest = new float[bins];
    private readonly float[] _waiting = new float[bins];
    private readonly float[] _believed = new float[bins];

    public float this[int bin] => _believed[bin];

    /// <summary>Adds 1 to each of a run of bins.</summary>
    public void Count(int first, int length)
    {
        foreach (ref var count in _newest.AsSpan(first, length))
            count++;
    }

    /// <summary>To be called at every tick.</summary>
    public void Advance(long tick)
    {
        if (tick % BlockTicks != 0)
            return;
        TensorPrimitives.MultiplyAdd(_believed, KeptShare, _waiting, _believed);
        _newest.CopyTo(_waiting, 0);
        Array.Clear(_newest);
    }

    public void DiscardRecent()
    {
        Array.Clear(_newest);
        Array.Clear(_waiting);
    }

    public void Clear()
    {
        DiscardRecent();
        Array.Clear(_believed);
    }

    public void Transfer(StateCodec state)
    {
        state.Fields(_newest);
        state.Fields(_waiting);
        state.Fields(_believed);
    }
}
