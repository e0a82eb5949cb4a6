using System.Globalization;

namespace OpcSyncIndex.Detection;

/// <summary>What is wrong with a tag.</summary>
public enum TelemetryFaultKind
{
    /// <summary>It is missing or has bad quality.</summary>
    Bad,

    /// <summary>It has not changed for longer than its limit.</summary>
    Frozen,

    /// <summary>It repeats another tag.</summary>
    Copy,

    /// <summary>It follows another tag at a steady delay. The detector allows for that, so this is only a report.</summary>
    Lag,
}

/// <summary>A fault of the measurement, not of the load.</summary>
/// <param name="Kind">What is wrong.</param>
/// <param name="Substation">The tag at fault.</param>
/// <param name="OtherSubstation">The tag that it copies or lags.</param>
/// <param name="LagSeconds">How late it is against the other; negative when it is early.</param>
public sealed record TelemetryFault(TelemetryFaultKind Kind, string Substation, string? OtherSubstation = null, double LagSeconds = 0)
{
    /// <summary>The seconds to add to the tag's time offset to correct its lag.</summary>
    public double CorrectionSeconds => 0 - LagSeconds;

    /// <summary>One line for an operator.</summary>
    public string Summary => Kind switch
    {
        TelemetryFaultKind.Bad => $"{Substation} is bad or missing",
        TelemetryFaultKind.Frozen => $"{Substation} is frozen",
        TelemetryFaultKind.Copy => $"{Substation} is a copy of {OtherSubstation}",
        _ => string.Create(
            CultureInfo.InvariantCulture,
            $"{Substation} {(LagSeconds < 0 ? "leads" : "lags")} {OtherSubstation} by {Math.Abs(LagSeconds):0.##} s; "
            + $"add {CorrectionSeconds:0.##} s to its time offset"),
    };
}
