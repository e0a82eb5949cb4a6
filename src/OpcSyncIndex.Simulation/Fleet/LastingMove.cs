namespace OpcSyncIndex.Simulation;

/// <summary>Something that a site adds to its load, as a share of it. What is left at its end fades over three hours.</summary>
/// <param name="Shape">The share, at so many seconds from the start.</param>
internal sealed record LastingMove(double StartSeconds, double Seconds, Func<double, double> Shape)
{
    private const double FadeSeconds = 3 * 3600;

    public static LastingMove Ramp(double startSeconds, double seconds, double share) =>
        new(startSeconds, seconds, since => share * since / seconds);

    public bool HasFaded(double seconds) => seconds > StartSeconds + Seconds + FadeSeconds;

    public double ShareAt(double seconds)
    {
        var since = seconds - StartSeconds;
        return since < Seconds ? Shape(since) : Shape(Seconds) * (1 - (since - Seconds) / FadeSeconds);
    }
}
