namespace OpcSyncIndex.Detection;

/// <summary>
/// The mean correlation that shared weather and cooling give a group's residuals. They are slow, so it is learned as
/// the correlation of the residuals less that of their differences. A job's edges add alike to both, and cancel.
/// </summary>
internal sealed class Background
{
    /// <summary>Four hours at 1 s.</summary>
    private const int MemoryTicks = 14_400;

    /// <summary>What is assumed at first, and for how many ticks of experience that counts.</summary>
    private const double FirstCorrelation = 0.03;
    private const int FirstTicks = 300;

    /// <summary>Larger residuals are cut to this, since spikes and load transfers would hide the background.</summary>
    private const float LargestResidual = 2;

    private Moments _residuals;
    private Moments _differences;
    private int _ticks;

    public Background() => Recalibrate();

    public double Correlation { get; private set; }

    /// <summary>Takes the newest tick of the tags that are in no episode.</summary>
    public void Learn(TagSignal[] signals)
    {
        var count = 0;
        var residuals = default(Totals);
        var differences = default(Totals);
        foreach (var signal in signals)
        {
            if (signal.Learning != Learning.Everything || signal.Run < 2)
                continue;
            count++;
            var residual = float.ClampNative(signal.Residuals[0], -LargestResidual, LargestResidual);
            var previous = float.ClampNative(signal.Residuals[1], -LargestResidual, LargestResidual);
            residuals = residuals.With(residual);
            differences = differences.With(residual - previous);
        }
        if (count < 2 || residuals.Squares == 0)
            return;
        _ticks = Math.Min(_ticks + 1, MemoryTicks);
        _residuals = _residuals.With(residuals, count, _ticks);
        _differences = _differences.With(differences, count, _ticks);
        Update();
    }

    public void Recalibrate()
    {
        _residuals = new Moments(FirstCorrelation, 1);
        _differences = new Moments(0, 1);
        _ticks = FirstTicks;
        Update();
    }

    public void Transfer(StateCodec state)
    {
        _residuals = new Moments(state.Field(_residuals.Product), state.Field(_residuals.Square));
        _differences = new Moments(state.Field(_differences.Product), state.Field(_differences.Square));
        _ticks = state.Count(_ticks, MemoryTicks);
        Update();
    }

    private void Update() => Correlation = Math.Max(0, _residuals.Correlation - _differences.Correlation);

    private readonly record struct Totals(double Values, double Squares)
    {
        public Totals With(double value) => new(Values + value, Squares + value * value);
    }

    /// <summary>The running means of a pair's product and of a tag's square.</summary>
    private readonly record struct Moments(double Product, double Square)
    {
        public double Correlation => Square > 0 ? Product / Square : 0;

        public Moments With(Totals sums, int count, int memory)
        {
            var product = (sums.Values * sums.Values - sums.Squares) / (count * (count - 1.0));
            return new Moments(Product + (product - Product) / memory, Square + (sums.Squares / count - Square) / memory);
        }
    }
}
