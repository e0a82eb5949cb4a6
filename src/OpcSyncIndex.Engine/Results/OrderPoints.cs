using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Results;

/// <summary>The tags through which an operator gives a group orders, at one time on our own clock.</summary>
public sealed class OrderPoints : IPointValues
{
    public const string TestAlarm = nameof(TestAlarm);
    public const string OutOfServiceMinutes = nameof(OutOfServiceMinutes);

    private readonly OutageList _outages;
    private readonly bool _isTesting;

    internal OrderPoints(DateTime time, OutageList outages, bool isTesting)
    {
        Time = time;
        _outages = outages;
        _isTesting = isTesting;
    }

    public DateTime Time { get; }

    public TagValue Of(string name, string substation) =>
        name == TestAlarm ? TagValues.Good(_isTesting) : TagValues.Good(_outages.MinutesLeft(substation, Time));

    /// <summary>Whether every tag has the same value in both.</summary>
    internal bool LooksLike(OrderPoints other) =>
        _isTesting == other._isTesting
        && _outages == other._outages
        && _outages.Orders.Keys.All(name => Of(OutOfServiceMinutes, name) == other.Of(OutOfServiceMinutes, name));
}
