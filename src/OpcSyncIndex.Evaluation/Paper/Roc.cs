namespace OpcSyncIndex.Evaluation.Paper;

/// <summary>The rates of a plain threshold on the index, from the highest threshold down.</summary>
internal sealed class Roc
{
    private readonly List<(double FalseAlarmRate, double DetectionRate)> _points = [(0, 0)];

    public Roc(IReadOnlyCollection<(double Index, bool IsPositive)> windows)
    {
        double positives = windows.Count(window => window.IsPositive), negatives = windows.Count - positives;
        foreach (var tied in windows.GroupBy(window => window.Index).OrderByDescending(group => group.Key))
        {
            var (hits, (x, y)) = (tied.Count(window => window.IsPositive), _points[^1]);
            _points.Add((x + (tied.Count() - hits) / negatives, y + hits / positives));
            Area += (_points[^1].FalseAlarmRate - x) * (_points[^1].DetectionRate + y) / 2;
        }
    }

    /// <summary>NaN unless there are windows of both labels.</summary>
    public double Area { get; }

    public IReadOnlyList<(double FalseAlarmRate, double DetectionRate)> Points => _points;
}
