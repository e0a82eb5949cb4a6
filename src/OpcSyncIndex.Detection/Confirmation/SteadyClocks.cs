using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// A shared clock that is perfectly steady holds no surprise, so one that runs from the first scan would be learned before the alarm is
/// armed. This finds such tags once, from their plain changes.
/// </summary>
internal static class SteadyClocks
{
    public const int Scans = 64;

    private const float LeastCorrelation = 0.8f;

    /// <summary>Changes smoother than this belong to a cycle of more than eight scans, which may as well be cooling.</summary>
    private const float MostMemory = 0.7f;

    public static IEnumerable<int> Find(TagHistory changes, int tags)
    {
        var patterns = Enumerable.Range(0, tags).Select(tag => Enumerable.Range(0, Scans).Select(age => changes[tag, age]).ToArray()).ToArray();
        var fast = Enumerable.Range(0, tags)
            .Where(tag => TensorPrimitives.CosineSimilarity(patterns[tag].AsSpan(1), patterns[tag].AsSpan(0, Scans - 1)) < MostMemory).ToList();
        return fast.Where(tag => fast.Exists(other => other != tag && TensorPrimitives.CosineSimilarity(patterns[tag], patterns[other]) > LeastCorrelation));
    }
}
