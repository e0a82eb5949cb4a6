using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Status;

/// <summary>A band at the last scan. An amplitude that is not known is NaN.</summary>
/// <param name="AmplitudesMw">Each substation's, by name.</param>
/// <param name="Uncertain">The substations that update too seldom for it, or have lately been bad.</param>
public sealed record BandStatus(
    FrequencyBand Band,
    double SumMw,
    IReadOnlyDictionary<string, double> AmplitudesMw,
    IReadOnlyList<string> Uncertain);

/// <summary>Keeps a band's last reading without allocating.</summary>
internal sealed class LatestBand(FrequencyBand band, IReadOnlyList<string> substations)
{
    private readonly double[] _amplitudes = [.. substations.Select(_ => double.NaN)];
    private readonly bool[] _isUncertain = new bool[substations.Count];
    private double _sum = double.NaN;

    public void Keep(BandReading reading)
    {
        _sum = reading.AggregateAmplitude;
        reading.Amplitudes.CopyTo(_amplitudes);
        for (var at = 0; at < _amplitudes.Length; at++)
            _isUncertain[at] = !double.IsNaN(_amplitudes[at]) && !reading.IsCertain(at);
    }

    public BandStatus ToStatus() => new(
        band, _sum, substations.Zip(_amplitudes).ToDictionary(), [.. substations.Where((_, at) => _isUncertain[at])]);
}
