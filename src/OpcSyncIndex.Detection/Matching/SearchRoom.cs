using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>What a <see cref="PairSearch"/> works in. A group's searches take turns, and so share one.</summary>
internal sealed class SearchRoom
{
    private const int MostWindows = 8;

    public WindowSums[] Sums { get; } = new WindowSums[MostWindows];

    /// <summary>For each window and late tag, 1 over its sum of squares; 0 where it takes no part.</summary>
    public float[] LateScales { get; } = new float[MostWindows * PairSearch.Batch];

    public List<Nomination> Nominations { get; } = new(PairSearch.MostNominationsPerBatch + PairSearch.Batch);
}

/// <summary>Within one window, the products of each late tag with the early one, and the early one's squares.</summary>
internal struct WindowSums
{
    public Vector256<float> Row0;
    public Vector256<float> Row1;
    public Vector256<float> Row2;
    public Vector256<float> Row3;
    public Vector256<float> EarlySquares;

    public readonly Vector256<float> Of(int row) => row switch { 0 => Row0, 1 => Row1, 2 => Row2, _ => Row3 };
}
