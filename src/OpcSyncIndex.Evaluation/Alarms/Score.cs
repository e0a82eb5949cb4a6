using MathNet.Numerics.Statistics;

namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>
/// Alarms against true episodes. An episode is detected by an alarm that names one of its substations, and is raised
/// between its start and the trial's grace after its end. A further such alarm is a repeat, and any other is false. A
/// figure with nothing behind it is NaN.
/// </summary>
internal sealed class Score
{
    private readonly List<double> _delays = [];
    private readonly List<double> _clearTimes = [];
    private readonly List<(PeriodDescription Truth, PeriodDescription Told)> _descriptions = [];
    private int _judgedNames;
    private int _exactNames;

    public int Episodes { get; private set; }

    public double Days { get; private set; }

    public int Repeats { get; private set; }

    public int Found => _delays.Count;

    public List<Period> Missed { get; } = [];

    public List<Period> False { get; } = [];

    public int FalseAlarms => False.Count;

    public double Detected => (double)_delays.Count / Episodes;

    public double FalseAlarmsPerDay => FalseAlarms / Days;

    public double MedianDelaySeconds => _delays.Median();

    /// <summary>Infinite when most alarms never cleared.</summary>
    public double MedianClearSeconds => _clearTimes.Count == 0 ? double.NaN : _clearTimes.Order().ElementAt(_clearTimes.Count / 2);

    public double SubstationsExact => (double)_exactNames / _judgedNames;

    public int Misnamed => _judgedNames - _exactNames;

    public int WrongKinds => _descriptions.Count(pair => pair.Truth.Kind != pair.Told.Kind);

    public double KindRight => 1 - (double)WrongKinds / _descriptions.Count;

    public double MedianOnsetErrorSeconds =>
        _descriptions.Select(pair => Math.Abs((pair.Told.Onset - pair.Truth.Onset).TotalSeconds)).Median();

    /// <summary>As a share of the true period. A cycle that is given none is wholly wrong.</summary>
    public double MedianPeriodError => _descriptions
        .Where(pair => pair.Truth.PeriodSeconds is not null)
        .Select(pair => Math.Abs((pair.Told.PeriodSeconds / pair.Truth.PeriodSeconds ?? 0) - 1))
        .Median();

    public double MedianSwingError => _descriptions.Select(pair => Math.Abs(pair.Told.SwingMw / pair.Truth.SwingMw - 1)).Median();

    public static Score Of(IEnumerable<(Trial Trial, IReadOnlyList<Period> Alarms)> runs)
    {
        var score = new Score();
        foreach (var (trial, alarms) in runs)
            score.Add(trial, alarms);
        return score;
    }

    /// <summary>Both lists are in the order of their starts.</summary>
    private void Add(Trial trial, IReadOnlyList<Period> alarms)
    {
        Days += trial.Days;
        Episodes += trial.Episodes.Count;
        var standing = alarms.Where(alarm => trial.Standing.Count > 0 && alarm.Substations.SequenceEqual(trial.Standing)).ToList();
        Repeats += Math.Max(0, standing.Count - 1);
        var (byEpisode, unmatched) = Matching.Of(trial, alarms.Except(standing));
        False.AddRange(unmatched);
        foreach (var (episode, raised) in trial.Episodes.Zip(byEpisode))
        {
            if (raised.Count == 0)
                Missed.Add(episode);
            else
                AddFound(episode, raised);
        }
    }

    private void AddFound(Period episode, List<Period> alarms)
    {
        Repeats += alarms.Count - 1;
        _delays.Add((alarms[0].Start - episode.Start).TotalSeconds);
        _clearTimes.Add((alarms[^1].End - episode.End)?.TotalSeconds ?? double.PositiveInfinity);
        var longest = alarms.MaxBy(alarm => (alarm.End ?? DateTime.MaxValue) - alarm.Start)!;
        if (episode.Description is { } truth && longest.Description is { } told)
            _descriptions.Add((truth, told));
        if (episode.Substations.Count == 0)
            return;
        _judgedNames++;
        _exactNames += episode.Substations.ToHashSet().SetEquals(alarms[0].Substations) ? 1 : 0;
    }
}
