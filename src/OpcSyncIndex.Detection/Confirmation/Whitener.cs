using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// Turns each tag into its surprises: the part of each change that the tag's own past does not predict. Independent loads can share a
/// trend or a cycle, but not their surprises.
/// </summary>
internal sealed class Whitener(int tags)
{
    private const int Order = 16, MemoryScans = 1800, ScaleMemory = 600, RefitScans = 32;

    /// <summary>Changes are squeezed to at most this many usual ones, so that a spike cannot drown a window.</summary>
    private const double Ceiling = 8;

    private readonly Tag[] _tags = [.. Enumerable.Range(0, tags).Select(i => new Tag { SinceFit = Stagger(i) })];

    /// <summary>Each tag's changes in MW; zero across a gap.</summary>
    public TagHistory Changes { get; } = new(tags);

    public TagHistory Surprises { get; } = new(tags);

    /// <summary>The mean size of a tag's changes, in MW.</summary>
    public double UsualChange(int tag) => _tags[tag].Scale;

    /// <summary>How many of the newest changes come from unbroken good values, up to the history's length.</summary>
    public int Run(int tag) => Math.Max(0, _tags[tag].Run - 1);

    public void Interrupt()
    {
        Changes.Clear();
        Surprises.Clear();
        foreach (ref var tag in _tags.AsSpan())
            tag.Run = 0;
    }

    /// <summary>Takes a scan. A tag in an episode learns nothing, so that the episode never becomes its normal.</summary>
    public void Add(ReadOnlySpan<double> power, ReadOnlySpan<bool> inEpisode)
    {
        Changes.Advance();
        Surprises.Advance();
        for (var i = 0; i < power.Length; i++)
        {
            ref var tag = ref _tags[i];
            var change = power[i] - tag.Value;
            (tag.Value, tag.Run) = (power[i], double.IsNaN(power[i]) ? 0 : Math.Min(tag.Run, TagHistory.Scans) + 1);
            if (tag.Run < 2)
            {
                tag.Past = default;
                continue;
            }
            Changes[i, 0] = (float)change;
            Surprises[i, 0] = Surprise(ref tag, Squeeze(ref tag, change, learn: !inEpisode[i]), learn: !inEpisode[i]);
        }
    }

    /// <summary>Drops what the tag's predictor has learned, and for a while uses one that knows only that slow curves go on.</summary>
    public void Unlearn(int tag)
    {
        ref var state = ref _tags[tag];
        (state.Energy, state.Products, state.Predictor, state.SinceFit) = (0, default, default, Stagger(tag) - 2 * RefitScans);
        state.Predictor[0] = 0.5f;
    }

    public void Transfer(StateCodec state)
    {
        state.Values<Tag>(_tags);
        Changes.Transfer(state);
        Surprises.Transfer(state);
    }

    /// <summary>Tags are refitted at different scans: on a ramp, a refit moves the surprises, and must not move them together.</summary>
    private static int Stagger(int tag) => 11 * tag % RefitScans;

    private static float Squeeze(ref Tag tag, double change, bool learn)
    {
        if (Math.Abs(change) < 1e-30)
            return 0;
        if (learn)
        {
            tag.Moves = Math.Min(tag.Moves + 1, ScaleMemory);
            tag.Scale += ((tag.Moves == 1 ? Math.Abs(change) : Math.Min(Math.Abs(change), Ceiling * tag.Scale)) - tag.Scale) / tag.Moves;
        }
        return (float)(change / Math.Sqrt(tag.Scale * tag.Scale + change * change / (Ceiling * Ceiling)));
    }

    private static float Surprise(ref Tag tag, float change, bool learn)
    {
        var past = Vector512.Create<float>(tag.Past);
        var surprise = change - Vector512.Dot(Vector512.Create<float>(tag.Predictor), past);
        if (learn)
        {
            const float Kept = 1 - 1f / MemoryScans;
            tag.Energy = Kept * tag.Energy + change * change;
            (Kept * Vector512.Create<float>(tag.Products) + change * past).CopyTo(tag.Products);
            if (++tag.SinceFit == RefitScans)
                Fit(ref tag);
        }
        tag.Past[..^1].CopyTo(tag.Past[1..]);
        tag.Past[0] = change;
        return surprise;
    }

    /// <summary>The Levinson-Durbin recursion. A little added energy keeps the predictor tame while there are few scans.</summary>
    private static void Fit(ref Tag tag)
    {
        (tag.SinceFit, tag.Predictor) = (0, default);
        var error = 1.02f * tag.Energy + 20;
        for (var order = 0; order < Order; order++)
        {
            var unexplained = tag.Products[order];
            for (var lag = 0; lag < order; lag++)
                unexplained -= tag.Predictor[lag] * tag.Products[order - 1 - lag];
            var reflection = Math.Clamp(unexplained / error, -0.98f, 0.98f);
            var shorter = tag.Predictor;
            for (var lag = 0; lag < order; lag++)
                tag.Predictor[lag] -= reflection * shorter[order - 1 - lag];
            tag.Predictor[order] = reflection;
            error *= 1 - reflection * reflection;
        }
    }

    [InlineArray(Order)]
    private struct Lags
    {
        private float _first;
    }

    private struct Tag
    {
        public double Value, Scale;
        public Lags Past, Products, Predictor;
        public float Energy;
        public int Run, Moves, SinceFit;
    }
}
