using MathNet.Numerics.Distributions;

namespace OpcSyncIndex.Evaluation.Chance;

/// <summary>An episode on a slid copy.</summary>
/// <param name="Substations">Those that it named when it was raised.</param>
/// <param name="IsEcho">Fewer than two of them were outside the recording's own episodes.</param>
internal sealed record ChanceAlarm(IReadOnlyList<string> Substations, double SwingMw, bool IsEcho);

/// <summary>The alarms that slid copies raised at one budget.</summary>
internal sealed record ChanceRate(double Budget, double Days, IReadOnlyList<ChanceAlarm> Alarms)
{
    private const double Confidence = 0.95;

    public double PerDay => Alarms.Count / Days;

    /// <summary>The one-sided bound on a Poisson rate.</summary>
    public double UpperPerDay => Gamma.InvCDF(Alarms.Count + 1, 1, Confidence) / Days;

    /// <summary>Whether even the lower bound is above this rate.</summary>
    public bool Exceeds(double perDay) =>
        Alarms.Count > 0 && Gamma.InvCDF(Alarms.Count, 1, 1 - Confidence) / Days > perDay;

    public double PerDayFrom(double swingMw) => Alarms.Count(alarm => alarm.SwingMw >= swingMw) / Days;

    /// <param name="clearShare">The share of the time in which no echo could have come.</param>
    public ChanceRate WithoutEchoes(double clearShare) =>
        new(Budget, Days * clearShare, [.. Alarms.Where(alarm => !alarm.IsEcho)]);

    public ChanceRate With(ChanceRate more) => new(Budget, Days + more.Days, [.. Alarms, .. more.Alarms]);
}
