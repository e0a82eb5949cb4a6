using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Sampling;
using static System.FormattableString;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>Judges channels by their values over the whole recording, whatever they are called.</summary>
internal sealed class ValueScreen(List<Channel> channels, Survey survey, RecordingOptions options)
{
    /// <summary>Fewer samples than this may take any shape by chance.</summary>
    private const int FewestSamples = 30;

    /// <summary>More than any substation carries.</summary>
    private const double ImplausibleMegawatts = 5000;

    private readonly List<Channel> _judged =
        channels.FindAll(channel => survey.Channels[channel.Index].Shape.Count >= FewestSamples);

    /// <summary>Marks placeholders and takes back doubtful units. True if the files must be read again.</summary>
    public bool MendValues()
    {
        var mended = false;
        foreach (var channel in _judged)
        {
            mended |= MarkPlaceholders(channel);
            mended |= TakeBackWatts(channel);
        }
        return mended;
    }

    /// <summary>The channels that are no loads, each with what it is instead.</summary>
    public Dictionary<Channel, string> FindOthers()
    {
        var others = new Dictionary<Channel, string>();
        foreach (var channel in _judged)
        {
            if (Verdict(channel) is { } reason)
                others[channel] = reason;
        }

        // From the smallest up, so that a subtotal is out of the way when the grand total is judged.
        var loads = _judged.Except(others.Keys).OrderBy(channel => Math.Abs(ShapeOf(channel).Mean)).ToList();
        var sums = new Sums(survey.Snapshots.Rows);
        var parts = new List<int>();
        foreach (var channel in loads)
        {
            var stem = channel.Series[0].Measure.Stem;
            var isNamedTotal = Quantities.Total.Overlaps(stem);
            var size = Math.Abs(ShapeOf(channel).Mean);
            var mayBeSum = parts.Count >= 2 && size > 1.001 * Math.Abs(survey.Channels[parts[^1]].Shape.Mean)
                && (channel == loads[^1] || size > Math.Abs(ShapeOf(loads[0]).Mean + ShapeOf(loads[1]).Mean) * 0.9);
            if (mayBeSum && (channel == loads[^1] || loads.Count < 64) && sums.IsSum(channel.Index, parts, isNamedTotal))
                others[channel] = "the sum of others";
            else if (stem.Length == 1 && isNamedTotal && parts.Count >= 2)
                others[channel] = "a total, by its name";
            else
                parts.Add(channel.Index);
        }
        return others;
    }

    /// <summary>What is read as a load, but deserves a look.</summary>
    public IEnumerable<string> Doubts()
    {
        var choose = "If that is no load, choose the loads with --columns.";
        foreach (var same in FindOthers().GroupBy(other => other.Value, other => other.Key))
            yield return $"Read as a load, though it seems to be {same.Key}: {Names(same)}. {choose}";
        if (_judged.FindAll(channel => ShapeOf(channel).IsConstant) is [_, ..] constant)
            yield return $"The value never changes in {Names(constant)}. {choose}";
        if (_judged.FindAll(channel => !NamesPower(channel) && IsLikeVoltage(channel)) is [_, ..] steady)
            yield return $"As steady as a voltage, and near a nominal one: {Names(steady)}. {choose}";
        if (_judged.FindAll(EndsInQ) is [_, ..] reactive)
            yield return $"Q often stands for reactive power: {Names(reactive)}. {choose}";

        var assumed = _judged.FindAll(channel => channel.Series[0].Unit is null);
        var huge = assumed.FindAll(channel => Math.Abs(ShapeOf(channel).Mean) > ImplausibleMegawatts);
        if (huge.Count > 0)
            yield return Invariant($"More than {ImplausibleMegawatts:N0} MW in {Names(huge)}. If that is kW or W, give --unit.");
    }

    private static string Names(IEnumerable<Channel> some) => Findings.List([.. some.Select(channel => channel.Name)]);

    private static bool NamesPower(Channel channel) => channel.Series[0] is { Unit: not null, UnitIsDoubtful: false };

    private static bool EndsInQ(Channel channel) => !NamesPower(channel) && channel.Series[0].Measure.Stem is [_, .., "q"];

    private Shape ShapeOf(Channel channel) => survey.Channels[channel.Index].Shape;

    /// <summary>The value as the file writes it.</summary>
    private double Written(Channel channel, double megawatts) =>
        megawatts / channel.Scale / Units.ToMegawatts(1, channel.Series[0].Unit ?? options.Unit);

    private string? Verdict(Channel channel)
    {
        var shape = ShapeOf(channel);
        if (IsCounter(shape) && !NamesPower(channel))
            return "a counter or a meter reading";
        if (NamesPower(channel) || channel.Series[0].Measure.IsActive)
            return null;

        var lowest = Written(channel, shape.Lowest);
        var highest = Written(channel, shape.Highest);
        var mean = Written(channel, shape.Mean);
        var nominal = mean < 55 ? 50 : 60;
        if (!shape.IsConstant && Math.Abs(mean - nominal) < 0.06 && highest - lowest < 0.4)
            return Quantities.Frequency;
        var isDwarfed = TypicalOfOthers(channel, other => Written(other, ShapeOf(other).Mean)) > 5;
        if (isDwarfed && lowest >= 0.7 && highest <= 1 && lowest < 1)
            return Quantities.PowerFactor;
        if (isDwarfed && lowest == 0 && highest == 1 && shape.NextLowest == shape.Highest)
            return "a flag of 0 and 1";
        var hints = channel.Series[0].Measure.Stem.Select(Quantities.HintOf);
        return hints.Contains(Quantities.Voltage) && IsLikeVoltage(channel) ? Quantities.Voltage : null;
    }

    /// <summary>It moves one way, but for the times that it starts again.</summary>
    private static bool IsCounter(Shape shape)
    {
        var along = Math.Max(shape.Rises, shape.Falls);
        var against = Math.Min(shape.Rises, shape.Falls);
        if (against == 0)
            return along >= FewestSamples / 2;
        return against * 14 <= along && along >= 0.9 * shape.Count;
    }

    private bool IsLikeVoltage(Channel channel)
    {
        var mean = Written(channel, ShapeOf(channel).Mean);
        var spread = Spread(channel);
        return spread is > 0 and < 0.04 && spread * 3 < TypicalOfOthers(channel, Spread)
            && Array.Exists(Quantities.VoltageLevels, level => IsNear(mean, level) || IsNear(mean, level * 1000));

        static bool IsNear(double value, double level) => Math.Abs(value / level - 1) < 0.05;
    }

    private double Spread(Channel channel) =>
        (ShapeOf(channel).Highest - ShapeOf(channel).Lowest) / Math.Abs(ShapeOf(channel).Mean);

    /// <summary>The upper quartile, since many of the others may be no loads either.</summary>
    private double TypicalOfOthers(Channel channel, Func<Channel, double> figure)
    {
        var figures = _judged.Where(other => other != channel).Take(64).Select(figure).Select(Math.Abs).Order().ToList();
        return figures.Count == 0 ? double.NaN : figures[figures.Count * 3 / 4];
    }

    private bool MarkPlaceholders(Channel channel)
    {
        var shape = ShapeOf(channel);
        var range = shape.NextHighest - shape.NextLowest;
        var marked = false;
        foreach (var (extreme, next) in new[] { (shape.Lowest, shape.NextLowest), (shape.Highest, shape.NextHighest) })
        {
            var written = Written(channel, extreme);
            if (range > 0 && Math.Abs(extreme - next) > range && double.IsFinite(written) && Placeholders.IsPossible(written))
            {
                channel.Placeholders = [.. channel.Placeholders, extreme];
                marked = true;
            }
        }
        return marked;
    }

    /// <summary>"Plant W" is not in watts if its numbers are like those of its neighbours, which name no unit.</summary>
    private bool TakeBackWatts(Channel channel)
    {
        if (!channel.Series[0].UnitIsDoubtful || !_judged.Exists(other => other.Series[0].Unit is null))
            return false;
        var typical = TypicalOfOthers(channel, other => other.Series[0].UnitIsDoubtful ? 0 : ShapeOf(other).Mean);
        if (Math.Abs(ShapeOf(channel).Mean) * 10_000 >= typical)
            return false;
        channel.Series.ForEach(series => series.SetUnit(null));
        return true;
    }
}
