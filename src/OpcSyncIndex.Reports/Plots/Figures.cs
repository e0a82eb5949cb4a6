using System.Text.Json.Serialization;

namespace OpcSyncIndex.Reports;

// These records reach Assets/plots.js as JSON; its type definitions mirror them.

public enum SeriesStyle { Line, Dashed, Points, Bars }

/// <summary>A NaN in <paramref name="Y"/> breaks the line. On a time axis, X is milliseconds since 1970 UTC.</summary>
public sealed record Series(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, SeriesStyle Style = SeriesStyle.Line)
{
    /// <summary>Drawn in the alarm colour.</summary>
    public bool Abnormal { get; init; }
}

/// <summary>The title carries the unit. A null end follows the data.</summary>
public sealed record Axis(string Title, double? Min = null, double? Max = null, bool Logarithmic = false);

/// <summary>One plot of a <see cref="TimeFigure"/>.</summary>
public sealed record Panel(Axis Y, IReadOnlyList<Series> Series);

/// <summary>A shaded stretch of time, in milliseconds since 1970 UTC.</summary>
public sealed record Band(double From, double To, string Label, bool Abnormal = true);

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(XyFigure), "xy")]
[JsonDerivedType(typeof(TimeFigure), "time")]
public abstract record Figure;

/// <summary>Curves, points or histograms on one pair of axes.</summary>
public sealed record XyFigure(Axis X, Axis Y, IReadOnlyList<Series> Series) : Figure;

/// <summary>Plots stacked on one time axis.</summary>
public sealed record TimeFigure(IReadOnlyList<Panel> Panels, IReadOnlyList<Band> Bands) : Figure;
