using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>
/// How often groups save what they have learned. A very large site does so less often, so that saving never takes more
/// of the disk than at 20,000 tags. After a crash, the scans since the last save are taken again from history.
/// </summary>
internal sealed class SaveSchedule
{
    private static readonly TimeSpan Usual = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan ForEachSubstation = TimeSpan.FromMilliseconds(3);

    public TimeSpan Period { get; private set; } = Usual;

    public void FitTo(ServiceSettings settings) =>
        Period = Times.Max(Usual, settings.Groups.Sum(group => group.Substations.Count) * ForEachSubstation);

    /// <summary>Groups save at different moments, by their names.</summary>
    public TimeSpan FirstWaitOf(string group)
    {
        var hash = group.Aggregate(0u, (sum, letter) => (sum * 37) + letter);
        return TimeSpan.FromSeconds(hash % (uint)Period.TotalSeconds);
    }
}
