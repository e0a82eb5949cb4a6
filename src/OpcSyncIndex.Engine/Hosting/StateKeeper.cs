using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>
/// Catches up on saved state: what could not be read at a start, and what removed groups left behind.
/// </summary>
internal sealed class StateKeeper(Roster roster, EngineParts engine)
{
    private bool _hasErasedOrphans;

    /// <summary>Gives the alarms of the sources and the store what was saved for them, unless that is done.</summary>
    public async Task TakeUpFaultAlarmsAsync()
    {
        var waiting = roster.FaultAlarms.Where(alarm => !alarm.IsRestored).ToList();
        if (waiting.Count == 0)
            return;
        try
        {
            await engine.Archive.ReadAsync(reads =>
            {
                waiting.ForEach(alarm => alarm.Restore(reads));
                return true;
            });
        }
        catch (IOException)
        {
            // The next call tries again.
        }
    }

    /// <summary>Gives each group what it could not read before. Call it every second or so.</summary>
    public async Task TakeUpAsync()
    {
        foreach (var group in roster.Groups.Where(group => group.HasUnreadState))
        {
            var name = group.Settings.Name;
            var before = group.BeforeOwnScans;
            var (outages, alarms, learned, lastStored, ends) = await engine.Archive.ReadAsync(reads => (
                GroupOutages.Read(name, reads),
                SavedGroup.ReadAlarms(name, reads),
                SavedGroup.ReadLearned(name, reads),
                SavedGroup.LastWholeScan(name, before, reads.Reader),
                StoredEnds.OfGroup(name, engine.Archive, reads.Reader)));
            if (outages is not null)
                group.TakeUp(outages);
            group.TakeUp(alarms, learned, lastStored);
            if (ends.OpenEpisodes is { } leftOpen)
                group.TakeUp(leftOpen);

            // The others would fare no better.
            if (group.HasUnreadState)
                return;
        }
    }

    /// <summary>
    /// Erases the states of groups that left the configuration while the service was stopped, and ends their episodes,
    /// unless that is done. The configuration must not change meanwhile.
    /// </summary>
    public async Task EraseOrphansAsync()
    {
        if (_hasErasedOrphans)
            return;
        try
        {
            foreach (var state in await engine.Archive.ReadAsync(Erasures))
                _ = engine.Archive.SaveAsync(state);
            foreach (var episodes in await engine.Archive.ReadAsync(EpisodesOfRemovedGroups))
                episodes.EndAll();
            _hasErasedOrphans = true;
        }
        catch (IOException)
        {
            // The next call tries again.
        }
    }

    private List<EpisodeLog> EpisodesOfRemovedGroups(IArchiveReads reads) =>
    [
        .. from name in reads.SavedKeys(StateKind.Learned).Except(roster.Groups.Select(one => one.Settings.Name))
           select new EpisodeLog(engine.Archive, name, backfilled: false, EpisodeLog.LeftOpen(name, reads.Reader)),
    ];

    private List<StoredState> Erasures(IArchiveReads reads)
    {
        var groups = roster.Groups.Select(group => group.Settings.Name).ToHashSet();
        var sources = roster.Sources.Select(source => SourceOutput.PathOf(source.Settings.Name));
        var owners = groups.Concat(sources).Append(Serving.Paths.Root).ToHashSet();
        var erasures = new List<StoredState>();
        foreach (var path in reads.SavedKeys(StateKind.Alarm))
        {
            if (owners.Contains(path[..Math.Max(0, path.LastIndexOf('.'))]))
                continue;
            var saved = reads.Load(StateKind.Alarm, path);
            if (AlarmStateCodec.FromBytes(saved ?? []) is { EventId: [_, ..] } left)
                erasures.Add(new StoredState(StateKind.Alarm, path, left.Erased(engine.Now).ToBytes()));
            else if (OutageList.FromBytes(saved).Orders.Count > 0)
                erasures.Add(new StoredState(StateKind.Alarm, path, []));
        }

        foreach (var group in reads.SavedKeys(StateKind.Learned).Except(groups))
        {
            if (reads.Load(StateKind.Learned, group) is not null)
                erasures.Add(new StoredState(StateKind.Learned, group, []));
        }

        return erasures;
    }
}
