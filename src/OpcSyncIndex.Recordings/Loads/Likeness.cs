using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Sampling;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>Tells what else than a load one channel's values look like, beside those of its neighbours.</summary>
internal sealed class Likeness(List<Channel> channels, Survey survey, RecordingOptions options)
{
    private const int MostNeighbours = 64;
    private const int FewestCounts = 15;

    /// <summary>Null if it may well be a load.</summary>
    public string? Of(Channel channel)
    {
        if (channel.NamesPower)
            return null;
        var shape = ShapeOf(channel);
        if (IsCounter(shape))
            return Quantities.Counter;
        if (channel.Series[0].Measure.IsActive)
            return null;
        if (shape.IsConstant)
        {
            return shape.Mean != 0 && channel.Series[0].IsAloneInWholeNumbers
                ? "a constant, such as an address or a UTC offset"
                : null;
        }
        if (IsFrequency(channel))
            return Quantities.Frequency;
        if (IsVoltage(channel))
            return Quantities.Voltage;
        return IsTemperature(channel) ? Quantities.Temperature : Ratio(channel);
    }

    /// <summary>Near a nominal voltage and far steadier than its neighbours, which a flat load may be too.</summary>
    public bool MayBeVoltage(Channel channel)
    {
        const double WidestSpread = 0.04;
        const double Steadier = 3;
        var spread = Spread(channel);
        return spread is > 0 and < WidestSpread && spread * Steadier < TypicalOfOthers(channel, Spread)
            && LevelsNear(Mean(channel)).Any();
    }

    /// <summary>The value as the file writes it.</summary>
    public double Written(Channel channel, double megawatts) =>
        megawatts / channel.Scale / Units.ToMegawatts(1, channel.Series[0].Unit ?? options.Unit);

    /// <summary>The upper quartile, since many of the others may be no loads either.</summary>
    public double TypicalOfOthers(Channel channel, Func<Channel, double> figure)
    {
        var others = channels.Where(other => other != channel).Take(MostNeighbours);
        var figures = others.Select(figure).Select(Math.Abs).Order().ToList();
        return figures.Count == 0 ? double.NaN : figures[figures.Count * 3 / 4];
    }

    /// <summary>It moves one way, but for the times that it starts again.</summary>
    private static bool IsCounter(Shape shape)
    {
        var along = Math.Max(shape.Rises, shape.Falls);
        var against = Math.Min(shape.Rises, shape.Falls);
        if (against == 0)
            return along >= FewestCounts;
        return against * (FewestCounts - 1) <= along && along >= 0.9 * shape.Count;
    }

    private static IEnumerable<double> LevelsNear(double value) => Quantities.VoltageLevels.Where(level =>
        Math.Abs(value / level - 1) < 0.05 || Math.Abs(value / 1000 / level - 1) < 0.05);

    private Shape ShapeOf(Channel channel) => survey.Channels[channel.Index].Shape;

    private double Mean(Channel channel) => Written(channel, ShapeOf(channel).Mean);

    private double Spread(Channel channel) =>
        (ShapeOf(channel).Highest - ShapeOf(channel).Lowest) / Math.Abs(ShapeOf(channel).Mean);

    private bool IsFrequency(Channel channel)
    {
        const double MostOffNominal = 0.06;
        const double WidestRange = 0.4;
        var mean = Mean(channel);
        var isNominal = Math.Abs(mean - 50) < MostOffNominal || Math.Abs(mean - 60) < MostOffNominal;
        return isNominal && Spread(channel) * mean < WidestRange;
    }

    /// <summary>The name has to hint at it, unless the values also stand far above the loads.</summary>
    private bool IsVoltage(Channel channel)
    {
        const double TransmissionKilovolts = 100;
        if (!MayBeVoltage(channel))
            return false;

        // "Elm 44kV Feeder" hints at a voltage of 44 kV, and at no other.
        var stem = channel.Series[0].Measure.Stem;
        var isHinted = stem.Contains("kv")
            ? LevelsNear(Mean(channel)).Any(level => stem.Contains($"{(int)level}"))
            : stem.Any(word => Quantities.HintOf(word) == Quantities.Voltage);
        var typical = TypicalOfOthers(channel, other => MayBeVoltage(other) ? 0 : Mean(other));
        return isHinted || (Mean(channel) > Math.Max(TransmissionKilovolts, 2 * typical) && Spread(channel) < 0.015);
    }

    private bool IsTemperature(Channel channel)
    {
        const double Calmer = 4;
        var restlessness = TypicalOfOthers(channel, other => ShapeOf(other).Restlessness);
        var isHinted = Quantities.Thermal.Overlaps(Words.Of(channel.Series[0].Label));
        return isHinted && !channel.Series[0].EndsInLabel
            && Mean(channel) is > -50 and < 220 && ShapeOf(channel).Restlessness * Calmer < restlessness;
    }

    /// <summary>Values about one, beside far larger loads.</summary>
    private string? Ratio(Channel channel)
    {
        const double Dwarfed = 5;
        if (!(TypicalOfOthers(channel, Mean) > Dwarfed))
            return null;
        var shape = ShapeOf(channel);
        var lowest = Written(channel, shape.Lowest);
        var highest = Written(channel, shape.Highest);
        return (lowest, highest) switch
        {
            ( >= 0.7, <= 1) or ( >= -1, <= -0.7) => Quantities.PowerFactor,
            ( >= 0.94, <= 1.06) => "a value per unit",
            (0, 1) when shape.NextLowest == shape.Highest => "a flag of 0 and 1",
            _ => null,
        };
    }
}
