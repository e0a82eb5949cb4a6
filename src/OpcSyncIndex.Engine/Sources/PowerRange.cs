using OpcSyncIndex.Engine.Settings;

namespace OpcSyncIndex.Engine.Sources;

/// <summary>The powers that a substation can truly have. Null is no bound.</summary>
public readonly record struct PowerRange(double? MinMw, double? MaxMw)
{
    public static PowerRange Of(SubstationSettings substation) => new(substation.MinMw, substation.MaxMw);

    public bool Contains(double powerMw) => double.IsFinite(powerMw) && !(powerMw < MinMw) && !(powerMw > MaxMw);
}
