namespace OpcSyncIndex.Detection;

/// <summary>
/// The ages at which a tag may line up with another, and what the freedom to choose among them costs.
/// </summary>
/// <param name="Plain">The age with no delay between the two.</param>
/// <param name="Expected">The age with the delay that was learned.</param>
/// <param name="Reach">How many ticks from either of those are allowed.</param>
/// <param name="LooksFar">Whether a delay up to the longest that can be learned is tried too, at a high cost.</param>
internal readonly record struct DelayPrior(double Plain, double Expected, int Reach, bool LooksFar = false)
{
    /// <summary>Delays in half ticks are not independent tries. Each tick of reach is worth this many.</summary>
    private const double TriesPerTick = 4;

    /// <summary>
    /// A delay beyond the setting is believed only on evidence that would nearly raise an alarm by itself.
    /// </summary>
    public const double FarNats = 12;

    public int FirstAge => (int)Math.Ceiling(Math.Max(Math.Min(Plain, Expected) - Width, Plain - DelayBook.WidestLag));

    public int LastAge => (int)Math.Floor(Math.Min(Math.Max(Plain, Expected) + Width, Plain + DelayBook.WidestLag));

    /// <summary>The cost of any delay within reach but the two expected ones.</summary>
    public double NearNats => Math.Log(1 + TriesPerTick * Reach);

    private int Width => LooksFar ? DelayBook.LongestDelay : Reach;

    public bool IsNear(double age) => Math.Abs(age - Plain) <= Reach || Math.Abs(age - Expected) <= Reach;

    public double Cost(double age)
    {
        if (age == Plain || age == Expected)
            return 0;
        if (IsNear(age))
            return NearNats;
        return LooksFar && !double.IsNaN(age) ? FarNats : double.PositiveInfinity;
    }
}
