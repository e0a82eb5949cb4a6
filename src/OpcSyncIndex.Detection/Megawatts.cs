using System.Globalization;

namespace OpcSyncIndex.Detection;

/// <summary>Power as people read it.</summary>
public static class Megawatts
{
    /// <summary>No substation carries more. A larger value is most likely in kW or W.</summary>
    public const double MostPlausible = 5000;

    private const int Digits = 3;
    private const int MostDecimals = 9;

    /// <summary>Three significant digits, or all whole ones, with no unit: 1234, 197, 23.6, 0.00412.</summary>
    public static string Text(double megawatts)
    {
        if (!double.IsFinite(megawatts))
            return "";
        var wholeDigits = megawatts == 0 ? 1 : (int)Math.Floor(Math.Log10(Math.Abs(megawatts))) + 1;
        var decimals = Math.Clamp(Digits - wholeDigits, 0, MostDecimals);
        return megawatts.ToString("0." + new string('#', decimals), CultureInfo.InvariantCulture);
    }
}
