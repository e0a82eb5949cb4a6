namespace OpcSyncIndex.Detection;

/// <summary>
/// The mean correlation that shared weather and cooling give a group's residuals. They are slow, so it is learned as the
/// correlation of the residuals less that of their differences. A job's edges add alike to both, and cancel.
/// </summary>
internal sealed class Ambience
{
    /// <summary>Chosen: four hours at 1 s.</summary>
    private const int MemoryTicks = 14_400;

    /// <summary>Fitted: what is assumed at first, and for how many ticks of experience that counts.</summary>
    private const double FirstCorrelation = 0.03;
    private const int FirstTicks = 1000;

    /// <summary>Chosen: more than this is no background.</summary>
    private const double MostCorrelation = 0.08;

    /// <summary>Fitted: larger residuals are cut to this, since spikes and load transfers would hide the background.</summary>
    private const float LargestResidual = 2;

    /// <summary>
    /// Fitted: pairs are loud for this many times as long as their spells show, which leave out starts and lulls.
    /// </summary>
    private const double LoudPairFactor = 3;

    private Moments _residuals = new(FirstCorrelation, 1);
    private Moments _differences = new(0, 1);
    private int _ticks = FirstTicks;
    private double _loudPairShare;

    public double Correlation => Math.Clamp(_residuals.Correlation - _differences.Correlation, 0, MostCorrelation);

    /// <summary>
    /// The most that two tags' loudness can count: minus the logarithm of how often pairs are loud for no episode.
    /// </summary>
    public double LoudPairNats => -Math.Log(Math.Min(1, LoudPairFactor * _loudPairShare));

    /// <summary>Takes the newest tick of the tags that are in no episode.</summary>
    public void Learn(TagSignal[] tags)
    {
        var count = 0;
        var loud = 0;
        var residuals = default(Sums);
        var differences = default(Sums);
        foreach (var tag in tags)
        {
            if (tag.Learning != Learning.Everything || tag.Run < 2)
                continue;
            count++;
            loud += tag.Loudness.IsInSpell ? 1 : 0;
            var residual = Math.Clamp(tag.Residuals[0], -LargestResidual, LargestResidual);
            var previous = Math.Clamp(tag.Residuals[1], -LargestResidual, LargestResidual);
            residuals = residuals.With(residual);
            differences = differences.With(residual - previous);
        }
        if (count < 2 || residuals.Squares == 0)
            return;
        _ticks = Math.Min(_ticks + 1, MemoryTicks);
        _residuals = _residuals.With(residuals, count, _ticks);
        _differences = _differences.With(differences, count, _ticks);
        _loudPairShare += (loud * (loud - 1.0) / (count * (count - 1.0)) - _loudPairShare) / _ticks;
    }

    public void Transfer(StateCodec state)
    {
        _residuals = new Moments(state.Field(_residuals.Product), state.Field(_residuals.Square));
        _differences = new Moments(state.Field(_differences.Product), state.Field(_differences.Square));
        _ticks = state.Count(_ticks, MemoryTicks);
        _loudPairShare = state.Field(_loudPairShare);
    }

    private readonly record struct Sums(double Values, double Squares)
    {
        public Sums With(double value) => new(Values + value, Squares + value * value);
    }

    /// <summary>The running means of a pair's product and of a tag's square.</summary>
    private readonly record struct Moments(double Product, double Square)
    {
        public double Correlation => Square > 0 ? Product / Square : 0;

        public Moments With(Sums sums, int count, int memory)
        {
            var product = (sums.Values * sums.Values - sums.Squares) / (count * (count - 1.0));
            return new Moments(Product + (product - Product) / memory, Square + (sums.Squares / count - Square) / memory);
        }
    }
}
