using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Outages;

/// <summary>
/// Keeps a group's outages. They are saved and shared with a partner in the way that its alarms' states are. The
/// group's lock guards changes, and <see cref="List"/> may be read without it.
/// </summary>
/// <param name="saved">
/// What an earlier run saved; null if that cannot be read yet, and so must not be overwritten.
/// </param>
internal sealed partial class GroupOutages(string group, OutageList? saved, EngineParts engine)
{
    private volatile OutageList _list = saved ?? OutageList.Empty;

    public OutageList List => _list;

    public bool IsUnread { get; private set; } = saved is null;

    public static string KeyOf(string group) => Paths.Join(group, "OutOfService");

    /// <summary>Our own and a partner's; null if they cannot be read. It blocks.</summary>
    public static OutageList? Read(string group, IArchiveReads archive)
    {
        OutageList? own = null;
        try
        {
            own = OutageList.FromBytes(archive.Load(StateKind.Alarm, KeyOf(group)));
            return own.Merge(OutageList.FromBytes(archive.LoadBest(StateKind.Alarm, KeyOf(group))));
        }
        catch (IOException)
        {
            // A partner's come with the database.
            return own;
        }
    }

    /// <summary>It takes effect before it first waits, and so under the caller's lock.</summary>
    public async Task<ActionOutcome> SetAsync(string substation, uint minutes, string user)
    {
        if (minutes > OutageList.LongestMinutes)
            return ActionOutcome.OutOfRange;
        if (minutes == 0 && !IsUnread && _list.MinutesLeft(substation, engine.Now) == 0)
            return ActionOutcome.Saved;
        var isSaved = await ChangeAsync(_list.With(substation, minutes, user, engine.Now));
        return isSaved ? ActionOutcome.Saved : ActionOutcome.Unsaved;
    }

    public void TakeUp(OutageList late)
    {
        IsUnread = false;
        _ = ChangeAsync(_list.Merge(late));
    }

    public void Merge(OutageList partners) => ChangeIfNew(_list.Merge(partners));

    /// <summary>Call it before each live scan.</summary>
    public void Advance(DateTime scan)
    {
        if (_list.Orders.Count > 0)
            ChangeIfNew(_list.AsOfScan(scan, engine.Now));
    }

    public void Erase() => _ = engine.Archive.SaveAsync(new StoredState(StateKind.Alarm, KeyOf(group), []));

    [LoggerMessage(LogLevel.Information, "{Substation} of group {Group} is out of service until {Until:u}, by {User}")]
    private static partial void LogOut(ILogger logger, string substation, string group, DateTime until, string user);

    [LoggerMessage(LogLevel.Information, "{Substation} of group {Group} is back in service")]
    private static partial void LogBack(ILogger logger, string substation, string group);

    private void ChangeIfNew(OutageList next)
    {
        if (next != _list)
            _ = ChangeAsync(next);
    }

    private Task<bool> ChangeAsync(OutageList next)
    {
        foreach (var (substation, order) in next.Orders)
        {
            var before = _list.Orders.GetValueOrDefault(substation);
            if (order.Given != before?.Given && order.Until > engine.Now)
                LogOut(engine.Logger, substation, group, order.Until, Printable.Line(order.User));
            else if (order.Return is not null && before is { Return: null })
                LogBack(engine.Logger, substation, group);
        }

        _list = next;
        return IsUnread
            ? Task.FromResult(false)
            : engine.Archive.SaveAsync(new StoredState(StateKind.Alarm, KeyOf(group), next.ToBytes()));
    }
}
