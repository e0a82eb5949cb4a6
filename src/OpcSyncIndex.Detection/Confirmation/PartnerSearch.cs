using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Finds, for each tag and window, the earlier tag that it is most correlated with. Every pair is computed afresh at each scan, eight by
/// eight in registers, so nothing is stored for a pair.
/// </summary>
internal sealed class PartnerSearch(int tags, Profile[] windows)
{
    private const int Lanes = TagHistory.Lanes;

    private readonly Best[] _best = new Best[windows.Length * TagHistory.BlocksFor(tags)];

    public (int Partner, float Correlation) Of(int tag, int window)
    {
        ref var best = ref _best[tag / Lanes * windows.Length + window];
        return (best.Partner[tag % Lanes], best.Correlation[tag % Lanes]);
    }

    public void Run(TagHistory surprises, int dueWindows)
    {
        Array.Clear(_best);
        for (var block = 0; block < surprises.Blocks; block++)
        {
            for (var earlier = 0; earlier <= block; earlier++)
                Compare(surprises, block, earlier, dueWindows);
        }
    }

    private void Compare(TagHistory surprises, int block, int earlier, int dueWindows)
    {
        var values = surprises.Block(block);
        var others = MemoryMarshal.Cast<Vector256<float>, float>(surprises.Block(earlier));
        var tagNumbers = Vector256.CreateSequence(block * Lanes, 1);
        Vector256<float> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        var age = 0;
        for (var w = 0; w < dueWindows; w++)
        {
            var window = windows[w];
            for (var length = window.Length; age < length; age++)
            {
                var value = values[age];
                ref var other = ref MemoryMarshal.GetReference(others.Slice(age * Lanes, Lanes));
                s0 = Vector256.MultiplyAddEstimate(value, Vector256.Create(other), s0);
                s1 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 1)), s1);
                s2 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 2)), s2);
                s3 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 3)), s3);
                s4 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 4)), s4);
                s5 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 5)), s5);
                s6 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 6)), s6);
                s7 = Vector256.MultiplyAddEstimate(value, Vector256.Create(Unsafe.Add(ref other, 7)), s7);
            }

            Span<Vector256<float>> products = [s0, s1, s2, s3, s4, s5, s6, s7];
            var sums = Vector256.Create(window.Mean, block * Lanes) * age;
            var inverseNorms = Vector256.Create(window.InverseNorm, block * Lanes);
            ref var best = ref _best[block * windows.Length + w];
            var (highest, partners) = (best.Correlation, best.Partner);
            for (int lane = 0, partner = earlier * Lanes; lane < Lanes && partner < tags - 1; lane++, partner++)
            {
                var correlation = (products[lane] - sums * window.Mean[partner]) * (inverseNorms * window.InverseNorm[partner]);
                var better = Vector256.GreaterThan(correlation, highest).AsInt32() & Vector256.GreaterThan(tagNumbers, Vector256.Create(partner));
                highest = Vector256.ConditionalSelect(better.AsSingle(), correlation, highest);
                partners = Vector256.ConditionalSelect(better, Vector256.Create(partner), partners);
            }
            (best.Correlation, best.Partner) = (highest, partners);
        }
    }

    private struct Best
    {
        public Vector256<float> Correlation;
        public Vector256<int> Partner;
    }
}
