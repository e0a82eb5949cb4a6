using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Groups;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;

namespace OpcSyncIndex.Engine.Hosting;

/// <summary>
/// The groups and sources that are running, in the configuration's order, and the steps from one configuration to the
/// next. What is unchanged runs on undisturbed. One caller at a time may change it; any may read it.
/// </summary>
internal sealed class Roster(SourceConnector connect, EngineParts engine)
{
    private volatile LiveGroup[] _groups = [];
    private volatile Source[] _sources = [];
    private volatile Dictionary<string, SourceOutput> _sourceOutputs = [];

    public IReadOnlyList<LiveGroup> Groups => _groups;

    public IReadOnlyList<Source> Sources => _sources;

    public FaultAlarm StoreAlarm { get; } = FaultAlarm.OfStore(engine);

    /// <summary>The alarms that belong to no group.</summary>
    public IEnumerable<FaultAlarm> FaultAlarms => _sourceOutputs.Values.Select(output => output.Alarm).Append(StoreAlarm);

    public IEnumerable<Alarm> Alarms =>
        _groups.SelectMany(group => group.Alarms).Concat(FaultAlarms.Select(fault => fault.Alarm));

    public LiveGroup? FindGroup(string name) => Array.Find(_groups, group => group.Settings.Name == name);

    public Source? FindSource(string name) => Array.Find(_sources, source => source.Settings.Name == name);

    public SourceOutput? OutputOf(string source) => _sourceOutputs.GetValueOrDefault(source);

    /// <summary>Reads what new groups and sources start with. Meanwhile everything runs on as it was.</summary>
    public Task<Arrivals> PrepareAsync(ServiceSettings next)
    {
        var running = _groups.Select(group => group.Settings.Name).ToHashSet();
        var groups = next.Groups.Where(group => !running.Contains(group.Name)).ToList();
        var sources = next.Sources.Select(source => source.Name).Except(_sourceOutputs.Keys).ToList();
        if (groups.Count + sources.Count == 0)
            return Task.FromResult(new Arrivals([], []));

        var archive = engine.Archive;
        return archive.ReadAsync(reads => new Arrivals(
            groups.ToDictionary(group => group.Name, group => GroupStart.Read(group, archive, reads, engine.Logger)),
            sources.ToDictionary(source => source, source => StoredEnds.OfSource(source, archive, reads.Reader))));
    }

    /// <summary>Edits, adds and removes groups. Returns whether any came or went.</summary>
    public bool ApplyGroups(ServiceSettings next, Arrivals arrivals)
    {
        var leaving = _groups.ToDictionary(group => group.Settings.Name);
        var groups = new List<LiveGroup>();
        foreach (var settings in next.Groups)
        {
            if (!leaving.Remove(settings.Name, out var group))
                group = new LiveGroup(settings, arrivals.Groups[settings.Name], engine);
            else if (group.Settings != settings)
                group.Edit(settings);
            groups.Add(group);
        }

        _groups = [.. groups];
        foreach (var group in leaving.Values)
            group.Remove();
        return leaving.Count + arrivals.Groups.Count > 0;
    }

    /// <summary>Adds and removes what sources show. Returns whether any came or went.</summary>
    public bool ApplySourceOutputs(ServiceSettings next, Arrivals arrivals)
    {
        var before = _sourceOutputs;
        _sourceOutputs = next.Sources.Select(source => source.Name).ToDictionary(
            name => name,
            name => before.GetValueOrDefault(name) ?? new SourceOutput(name, engine, arrivals.SourcesLastStored[name]));
        foreach (var name in before.Keys.Except(_sourceOutputs.Keys))
            before[name].Remove();
        return !before.Keys.ToHashSet().SetEquals(_sourceOutputs.Keys);
    }

    /// <summary>Replaces each source whose settings have changed, and has all follow the groups' tags.</summary>
    public async Task ConnectAsync(ServiceSettings next)
    {
        var leaving = _sources.ToDictionary(source => source.Settings);
        var tags = _groups.SelectMany(group => group.Tags).ToLookup(tag => tag.Settings.Source);
        var sources = new List<Source>();
        foreach (var settings in next.Sources)
        {
            if (leaving.Remove(settings, out var kept))
                kept.Follow([.. tags[settings.Name]]);
            sources.Add(kept ?? new Source(settings, connect, engine.Time, engine.Logger));
        }

        // The old session goes first, since a server may have room for only one of ours.
        await Task.WhenAll(leaving.Values.Select(source => source.DisposeAsync().AsTask()));
        var added = sources.Except(_sources).ToList();
        _sources = [.. sources];
        foreach (var source in added)
            source.Follow([.. tags[source.Settings.Name]]);
    }

    /// <summary>Stops and saves every group, and closes every connection.</summary>
    public Task StopAsync()
    {
        foreach (var group in _groups)
            group.Stop();
        return Task.WhenAll(_sources.Select(source => source.DisposeAsync().AsTask()));
    }

    /// <summary>Marks the end of every history.</summary>
    /// <param name="isCarriedOn">A partner goes on storing the groups' scans.</param>
    public void Close(bool isCarriedOn)
    {
        foreach (var group in _groups)
            group.Close(isCarriedOn);
        foreach (var output in _sourceOutputs.Values)
            output.Close();
    }

    /// <summary>What earlier runs left for the groups and sources that are new, by their names.</summary>
    public sealed record Arrivals(
        Dictionary<string, GroupStart> Groups, Dictionary<string, DateTime?> SourcesLastStored);
}
