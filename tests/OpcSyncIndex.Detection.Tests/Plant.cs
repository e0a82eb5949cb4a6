namespace OpcSyncIndex.Detection.Tests;

/// <summary>Loads of 100 MW with a little noise, to which a test adds what it needs. They are functions of time.</summary>
internal sealed class Plant(int tags, int seed = 1)
{
    private readonly List<(int Tag, Func<double, double> Megawatts)> _parts = [];

    /// <summary>A job of 1 MW that is low for three tenths of each iteration, whose length varies over a range of <paramref name="jitter"/>.</summary>
    public static Func<double, double> Job(int seed, double periodSeconds, double jitter = 0.34)
    {
        var random = new Random(seed);
        List<double> starts = [-100];
        return seconds =>
        {
            while (starts[^1] <= seconds)
                starts.Add(starts[^1] + periodSeconds * (1 + jitter * (random.NextDouble() - 0.5)));
            var next = starts.BinarySearch(seconds) is var found && found >= 0 ? found + 1 : ~found;
            return (seconds - starts[next - 1]) / (starts[next] - starts[next - 1]) < 0.7 ? 0.3 : -0.7;
        };
    }

    /// <summary>A job with no period: each second it is high or low by chance.</summary>
    public static Func<double, double> Irregular(int seed)
    {
        var random = new Random(seed);
        var levels = new Dictionary<double, double>();
        return seconds => levels.TryGetValue(seconds, out var level) ? level : levels[seconds] = random.Next(2) - 0.5;
    }

    public static Func<double, double> Wave(double periodSeconds) => seconds => Math.Sin(2 * Math.PI * seconds / periodSeconds) / 2;

    public static Func<double, double> Square(double periodSeconds) => seconds => (seconds + 1e-6) % periodSeconds < periodSeconds / 2 ? 1 : 0;

    public static Func<double, double> Ramp(double from, double length) => seconds => Math.Clamp((seconds - from) / length, 0, 1);

    public static double SecondsOf(DateTime? time) => (time!.Value - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>Adds a shape of some MW to some tags for a while. The k-th of them is k times <paramref name="delay"/> late.</summary>
    public Plant With(
        Func<double, double> shape, double megawatts, int[] members, double from = -100, double to = 1e9, double delay = 0)
    {
        foreach (var (order, tag) in members.Index())
        {
            var late = order * delay;
            _parts.Add((tag, seconds => seconds - late >= from && seconds - late < to ? megawatts * shape(seconds - late) : 0));
        }
        return this;
    }

    /// <summary>Gives every tag a job of its own.</summary>
    public Plant Busy(double megawatts)
    {
        for (var tag = 0; tag < tags; tag++)
            With(Job(100 * seed + tag, 4 + 2.3 * tag), megawatts, [tag]);
        return this;
    }

    public Feed Run(double seconds, DetectorOptions? options = null) => new Feed(tags, options).Add(Rows(seconds, options?.ScanSeconds ?? 1));

    public double[][] Rows(double seconds, double scanSeconds = 1) => Feed.Noise(seed, (int)(seconds / scanSeconds), tags, (scan, row) =>
    {
        for (var tag = 0; tag < tags; tag++)
            row[tag] = 100 + 0.2 * (row[tag] - 100);
        foreach (var (tag, megawatts) in _parts)
            row[tag] += megawatts(scan * scanSeconds);
    });
}
