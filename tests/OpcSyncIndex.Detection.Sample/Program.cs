using OpcSyncIndex.Detection;

var detector = new Detector(["North", "South", "East"], new DetectorOptions { ScanSeconds = 1, FalseAlarmsPerDay = 1 });
var (start, random) = (new DateTime(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc), new Random(1));

for (var second = 0; second < 600; second++)
{
    // For half a minute, North and South follow one training job.
    var job = second is >= 300 and < 330 ? 20 * random.Next(2) : 0;
    double[] powerMw = [200 + job + 4 * random.NextDouble(), 230 + job + 4 * random.NextDouble(), 210 + 4 * random.NextDouble()];

    var scan = detector.Process(start.AddSeconds(second), powerMw);
    if (scan.Transition != EpisodeTransition.None)
        Console.WriteLine($"{scan.Time:HH:mm:ss} {scan.Transition}: {scan.Episode!.Summary}");
}
