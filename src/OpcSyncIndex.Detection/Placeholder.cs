namespace OpcSyncIndex.Detection;

/// <summary>Numbers that meters and loggers give in place of a missing value.</summary>
public static class Placeholder
{
    private const double LargestValue = 1e15;

    /// <summary>Whether no substation draws this, in any unit. Ask before the number is scaled to MW.</summary>
    public static bool IsCertain(double number) =>
        number is -9999 or -99999 or -999999 or short.MinValue or int.MinValue or int.MaxValue or uint.MaxValue
        || Math.Abs(number) > LargestValue;
}
