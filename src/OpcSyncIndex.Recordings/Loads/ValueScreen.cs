using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Sampling;
using static System.FormattableString;

namespace OpcSyncIndex.Recordings.Loads;

/// <summary>Judges channels by their values over the whole recording, whatever they are called.</summary>
internal sealed class ValueScreen
{
    /// <summary>Fewer samples than this may take any shape by chance.</summary>
    private const int FewestSamples = 30;

    private const string Choose = "If that is no load, choose the loads with --columns.";

    private readonly Survey _survey;
    private readonly RecordingOptions _options;
    private readonly List<Channel> _judged;
    private readonly Likeness _likeness;

    public ValueScreen(List<Channel> channels, Survey survey, RecordingOptions options)
    {
        _survey = survey;
        _options = options;
        _judged = channels.FindAll(channel => ShapeOf(channel).Count >= FewestSamples);
        _likeness = new Likeness(_judged, survey, options);
    }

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
            if (_likeness.Of(channel) is { } reason)
                others[channel] = reason;
        }
        foreach (var channel in FindOversized())
            others.TryAdd(channel, "far larger than the columns that state a unit of power (see --unit)");
        foreach (var channel in FindSums([.. _judged.Except(others.Keys)]))
            others[channel] = "the sum of others";
        foreach (var channel in _judged.Where(IsCalledAFigureOfAll))
            others.TryAdd(channel, "a total or an average of the others, by its name");
        return others;
    }

    /// <summary>What is read as a load, but deserves a look.</summary>
    public IEnumerable<string> Doubts()
    {
        foreach (var same in FindOthers().GroupBy(other => other.Value, other => other.Key))
            yield return $"Read as a load, though it seems to be {same.Key}: {Names(same)}. {Choose}";

        var someNamePower = _judged.Exists(channel => channel.NamesPower);
        (string Doubt, Predicate<Channel> Holds)[] doubts =
        [
            ("The value never changes", channel => ShapeOf(channel).IsConstant),
            ("As steady as a voltage, and near a nominal one",
                channel => !channel.NamesPower && _likeness.MayBeVoltage(channel)),
            ("A word in the name may stand for another quantity", HintsAtAnotherQuantity),
            ("Rises and falls with a larger column throughout, as reactive power does", FollowsALargerOne),
            ("Called a total", channel => IsCalledTotal(channel) && !_judged.TrueForAll(IsCalledTotal)),
            ("States no unit of power, though others do",
                channel => someNamePower && channel.Series[0].Unit is null),
        ];
        foreach (var (doubt, holds) in doubts)
        {
            if (_judged.FindAll(holds) is [_, ..] doubtful)
                yield return $"{doubt}: {Names(doubtful)}. {Choose}";
        }

        var huge = _judged.FindAll(
            channel => Math.Max(-ShapeOf(channel).Lowest, ShapeOf(channel).Highest) > Detection.Megawatts.MostPlausible);
        if (huge.Count > 0)
        {
            yield return Invariant($"More than {Detection.Megawatts.MostPlausible:N0} MW in {Names(huge)}. ")
                + "If that is kW or W, give --unit. If it stands for a missing value, empty those cells.";
        }
    }

    private static string Names(IEnumerable<Channel> some) => Findings.List([.. some.Select(channel => channel.Name)]);

    private static bool HintsAtAnotherQuantity(Channel channel) =>
        !channel.NamesPower && channel.Series[0].Measure.Stem.Any(word =>
            word != "kv" && Quantities.IsTelling(word) && Quantities.HintOf(word) is not null);

    private static bool IsCalledTotal(Channel channel) => Quantities.Total.Overlaps(channel.Series[0].Measure.Stem);

    private static bool IsCalledAFigureOfAll(Channel channel) => channel.Series[0].Measure.Rest is [var word]
        && (Quantities.Total.Contains(word) || Quantities.Average.Contains(word));

    private Shape ShapeOf(Channel channel) => _survey.Channels[channel.Index].Shape;

    private double Size(Channel channel) => Math.Abs(ShapeOf(channel).Mean);

    private bool FollowsALargerOne(Channel channel)
    {
        const int MostCompared = 200;
        const double ReactiveShare = 0.75;
        return !channel.NamesPower && _judged.Count <= MostCompared && _judged.Exists(other =>
            Size(channel) < ReactiveShare * Size(other) && _survey.Snapshots.MoveTogether(other.Index, channel.Index));
    }

    /// <summary>
    /// The channels without a unit that would dwarf those with one. Whoever meters in kW or W has hardly left the
    /// unit off a far larger load in MW, so less is enough beside those.
    /// </summary>
    private List<Channel> FindOversized()
    {
        const double BesideAnyUnit = 500;
        const double BesideSmallUnits = 5;
        var stated = _judged.FindAll(channel => channel.NamesPower && Size(channel) > 0);
        if (stated.Count < 2)
            return [];
        var largest = stated.Max(Size);
        var isUnitDoubtful = !_options.IsUnitGiven
            && stated.TrueForAll(channel => channel.Series[0].Unit < _options.Unit);
        return _judged.FindAll(channel => channel.Series[0].Unit is null && Size(channel) > largest * Ratio(channel));

        double Ratio(Channel channel) =>
            isUnitDoubtful && !channel.Series[0].Measure.IsActive ? BesideSmallUnits : BesideAnyUnit;
    }

    /// <summary>From the smallest up, so that a subtotal is out of the way when the grand total is judged.</summary>
    private List<Channel> FindSums(List<Channel> loads)
    {
        loads = [.. loads.OrderBy(Size)];
        var sums = new Sums(_survey.Snapshots.Rows);
        var found = new List<Channel>();
        var parts = new List<int>();
        foreach (var channel in loads)
        {
            var isTried = parts.Count >= 2
                && (channel == loads[^1] || loads.Count < Sums.MostForSubtotals || IsCalledTotal(channel));
            if (isTried && sums.IsSum(channel.Index, parts, IsCalledTotal(channel)))
                found.Add(channel);
            else
                parts.Add(channel.Index);
        }
        return found;
    }

    private bool MarkPlaceholders(Channel channel)
    {
        var shape = ShapeOf(channel);
        var range = shape.NextHighest - shape.NextLowest;
        var marked = false;
        foreach (var (extreme, next) in new[] { (shape.Lowest, shape.NextLowest), (shape.Highest, shape.NextHighest) })
        {
            var written = _likeness.Written(channel, extreme);
            var standsApart = range > 0 && Math.Abs(extreme - next) > range;
            if (standsApart && double.IsFinite(written) && Placeholders.IsPossible(written))
            {
                channel.Placeholders = [.. channel.Placeholders, extreme];
                marked = true;
            }
        }
        return marked;
    }

    /// <summary>
    /// "Plant W" is not in watts if its numbers are like those of its neighbours, which name no unit.
    /// </summary>
    private bool TakeBackWatts(Channel channel)
    {
        const double Dwarfed = 10_000;
        if (!channel.Series[0].UnitIsDoubtful || !_judged.Exists(other => other.Series[0].Unit is null))
            return false;
        var typical = _likeness.TypicalOfOthers(channel, other => other.Series[0].UnitIsDoubtful ? 0 : Size(other));
        if (Size(channel) * Dwarfed >= typical)
            return false;
        channel.Series.ForEach(series => series.SetUnit(null));
        return true;
    }
}
