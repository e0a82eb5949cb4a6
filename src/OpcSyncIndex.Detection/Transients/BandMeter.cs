using System.Runtime.Intrinsics;

namespace OpcSyncIndex.Detection;

/// <summary>
/// One tag's power in each band, from two resonators in series, and for how long each band has been louder than usual.
/// </summary>
internal sealed class BandMeter(Bands bands)
{
    /// <summary>Fitted: a band becomes loud at this multiple of its usual power.</summary>
    private const float LoudRatio = 4;

    /// <summary>Fitted: it stays loud down to this multiple.</summary>
    private const float StillLoudRatio = 2;

    /// <summary>Fitted: the usual power is the mean of about this many ticks.</summary>
    private const int MemoryTicks = 400;

    /// <summary>Chosen: until it has seen this many ticks, a meter only learns.</summary>
    private const int FirstTicks = 200;

    /// <summary>Derived: keeps a silent band's numbers out of the slow subnormal range.</summary>
    private const float Whisper = 1e-12f;

    private readonly float[] _firstReal = new float[bands.Count];
    private readonly float[] _firstImaginary = new float[bands.Count];
    private readonly float[] _real = new float[bands.Count];
    private readonly float[] _imaginary = new float[bands.Count];
    private readonly float[] _usual = new float[bands.Count];
    private readonly float[] _loudTicks = new float[bands.Count];
    private readonly float[] _loudEnergy = new float[bands.Count];
    private int _ticks;

    /// <summary>For how many ticks the band has been loud.</summary>
    public int LoudTicks(int band) => (int)_loudTicks[band];

    /// <summary>The band's mean power while it has been loud; 0 if it is not.</summary>
    public double LoudPower(int band) => _loudTicks[band] > 0 ? _loudEnergy[band] / _loudTicks[band] : 0;

    public double UsualPower(int band) => _usual[band];

    /// <summary>Takes the tag's next change, in MW.</summary>
    public void Add(float change, bool learns)
    {
        _ticks = Math.Min(_ticks + 1, MemoryTicks);
        var rate = Vector256.Create(learns ? 1f / _ticks : 0);
        var mayBeLoud = _ticks > FirstTicks ? Vector256<float>.AllBitsSet : Vector256<float>.Zero;
        for (var band = 0; band < bands.Count; band += Vector256<float>.Count)
        {
            var first = Resonate(_firstReal, _firstImaginary, band, (Vector256.Create(change + Whisper), Vector256<float>.Zero));
            var (real, imaginary) = Resonate(_real, _imaginary, band, first);
            var power = real * real + imaginary * imaginary;

            var usual = Vector256.Create(_usual, band);
            var loudTicks = Vector256.Create(_loudTicks, band);
            var wasLoud = Vector256.GreaterThan(loudTicks, Vector256<float>.Zero);
            var ratio = Vector256.ConditionalSelect(wasLoud, Vector256.Create(StillLoudRatio), Vector256.Create(LoudRatio));
            var isLoud = Vector256.GreaterThan(power, ratio * usual) & mayBeLoud;
            (isLoud & (loudTicks + Vector256<float>.One)).CopyTo(_loudTicks, band);
            (isLoud & (Vector256.Create(_loudEnergy, band) + power)).CopyTo(_loudEnergy, band);

            // A loud band teaches no more than one at the edge of loudness, so that a new cycle stays loud until it is judged.
            var taught = Vector256.ConditionalSelect(isLoud, StillLoudRatio * usual, power);
            (usual + rate * (taught - usual)).CopyTo(_usual, band);
        }
    }

    /// <summary>Takes a band's loudness for its usual power from now on.</summary>
    public void Accept(int band)
    {
        _usual[band] = (float)LoudPower(band);
        _loudTicks[band] = 0;
        _loudEnergy[band] = 0;
    }

    public void Transfer(StateCodec state)
    {
        state.Fields(_firstReal);
        state.Fields(_firstImaginary);
        state.Fields(_real);
        state.Fields(_imaginary);
        state.Fields(_usual);
        state.Fields(_loudTicks);
        state.Fields(_loudEnergy);
        _ticks = state.Count(_ticks, MemoryTicks);
    }

    /// <summary>z = pole × z + gain × input, for eight bands.</summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private (Vector256<float> Real, Vector256<float> Imaginary) Resonate(
        float[] reals, float[] imaginaries, int band, (Vector256<float> Real, Vector256<float> Imaginary) input)
    {
        var poleReal = Vector256.Create(bands.PoleReal, band);
        var poleImaginary = Vector256.Create(bands.PoleImaginary, band);
        var gain = Vector256.Create(bands.Gains, band);
        var oldReal = Vector256.Create(reals, band);
        var oldImaginary = Vector256.Create(imaginaries, band);
        var real = poleReal * oldReal - poleImaginary * oldImaginary + gain * input.Real;
        var imaginary = poleReal * oldImaginary + poleImaginary * oldReal + gain * input.Imaginary;
        real.CopyTo(reals, band);
        imaginary.CopyTo(imaginaries, band);
        return (real, imaginary);
    }
}
