namespace OpcSyncIndex.Evaluation.Alarms;

/// <summary>A CUSUM's alarms at one threshold: raised above it, cleared at zero.</summary>
/// <param name="isBounded">Whether the sum stops at the threshold, so a strong episode keeps no alarm up.</param>
internal sealed class CusumAlarm(IReadOnlyList<string> names, double threshold, bool isBounded)
{
    private readonly List<Period> _alarms = [];
    private double _sum;
    private double _strongest;
    private bool _isRaised;

    public double Threshold => threshold;

    public IReadOnlyList<Period> Alarms => _alarms;

    /// <summary>
    /// Alarms at thresholds in equal ratios, from a hundredth of <paramref name="usual"/> up to one that is never
    /// reached.
    /// </summary>
    public static CusumAlarm[] Around(double usual, IReadOnlyList<string> names, bool isBounded) =>
        [.. Enumerable.Range(-24, 61).Select(step => usual * Math.Pow(10, step / 12.0)).Append(double.PositiveInfinity)
            .Select(each => new CusumAlarm(names, each, isBounded))];

    /// <param name="strength">The substations are named at the scan where this is highest.</param>
    /// <param name="shares">A substation is named if it has more than an equal share.</param>
    public void Add(DateTime time, double increment, double strength, ReadOnlySpan<double> shares)
    {
        _sum = Math.Max(0, _sum + increment);
        if (!_isRaised && _sum > threshold)
        {
            _isRaised = true;
            _strongest = 0;
            _alarms.Add(new Period(time, null, []));
        }
        if (!_isRaised)
            return;

        if (strength > _strongest)
        {
            _strongest = strength;
            _alarms[^1] = _alarms[^1] with { Substations = Leaders(shares) };
        }
        if (_sum == 0)
        {
            _isRaised = false;
            _alarms[^1] = _alarms[^1] with { End = time };
        }
        if (isBounded)
            _sum = Math.Min(_sum, threshold);
    }

    private List<string> Leaders(ReadOnlySpan<double> shares)
    {
        var leaders = new List<string>();
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i] * shares.Length > 1)
                leaders.Add(names[i]);
        }
        return leaders;
    }
}
