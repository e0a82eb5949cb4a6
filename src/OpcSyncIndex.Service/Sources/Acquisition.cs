using Microsoft.Extensions.Logging;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Security;
using OpcSyncIndex.Service.Settings;

namespace OpcSyncIndex.Service.Sources;

/// <summary>The whole input side: sources in, and each group's scans out. Scans close as samples arrive; one timer closes those that have waited their longest.</summary>
public sealed class Acquisition : IAsyncDisposable
{
    private const int BackfillsAtOnce = 2;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50), Stuck = TimeSpan.FromSeconds(20);

    private readonly SemaphoreSlim _applying = new(1), _backfills = new(BackfillsAtOnce);
    private readonly ApplicationCertificates _certificates;
    private readonly Func<GroupSettings, IGroupOutput> _outputFor;
    private readonly TimeProvider _time;
    private readonly ILoggerFactory _loggers;
    private readonly PeriodicTimer _timer;
    private readonly Task _ticking;
    private volatile Source[] _sources = [];
    private volatile LiveGroup[] _groups = [];
    private long _lastRound;

    public Acquisition(ApplicationCertificates certificates, Func<GroupSettings, IGroupOutput> outputFor, TimeProvider time, ILoggerFactory loggers)
    {
        (_certificates, _outputFor, _time, _loggers) = (certificates, outputFor, time, loggers);
        (_timer, _lastRound) = (new(Tick, time), time.GetTimestamp());
        _ticking = Task.Run(TickAsync);
    }

    /// <summary>In the configuration's order.</summary>
    public IReadOnlyList<SourceStatus> Sources => Array.ConvertAll(_sources, source => source.Status);

    /// <summary>False if some group has been stuck for 20 s. A lost source is no reason: its groups still publish Bad scans.</summary>
    public bool IsTurning => _time.GetElapsedTime(Volatile.Read(ref _lastRound)) < Stuck;

    /// <summary>Starts, or moves to a changed configuration. What is untouched keeps running.</summary>
    public async Task ApplyAsync(ServiceSettings settings)
    {
        await _applying.WaitAsync();
        try
        {
            var (sources, groups) = (_sources.ToDictionary(source => source.Settings), _groups.ToDictionary(group => group.Settings));
            var (retiredSources, retiredGroups) = (sources.Keys.Except(settings.Sources).Select(key => sources[key]).ToArray(), groups.Keys.Except(settings.Groups).Select(key => groups[key]).ToArray());
            _groups = [.. _groups.Except(retiredGroups)];
            await Task.WhenAll(retiredGroups.Select(group => group.DisposeAsync().AsTask()));
            await Task.WhenAll(retiredSources.Select(source => source.DisposeAsync().AsTask()));

            _sources = [.. settings.Sources.Select(source => sources.GetValueOrDefault(source) ?? new(source, _certificates, _time, _loggers.CreateLogger<Source>()))];
            _groups = [.. settings.Groups.Select(group => groups.GetValueOrDefault(group) ?? new(group, _outputFor(group), _backfills, _time, _loggers.CreateLogger<LiveGroup>()))];
            var named = _sources.ToDictionary(source => source.Settings.Name);
            foreach (var group in _groups)
                group.Attach(named);
            var tags = _groups.SelectMany(group => group.Tags).ToLookup(tag => tag.Settings.Source);
            foreach (var source in _sources)
                source.Follow([.. tags[source.Settings.Name]]);
        }
        finally
        {
            _applying.Release();
        }
    }

    /// <summary>Has a group learn its deviations and baseline afresh. False if there is no such group.</summary>
    public bool Recalibrate(string groupName)
    {
        var group = Find(groupName);
        group?.Recalibrate();
        return group is not null;
    }

    /// <summary>A group's inputs in its own order; none if there is no such group.</summary>
    public IReadOnlyList<TagStatus> TagsOf(string groupName) => Find(groupName)?.TagStatuses() ?? [];

    /// <summary>Stops and saves every group, and closes every session.</summary>
    public async ValueTask DisposeAsync()
    {
        _timer.Dispose();
        await _ticking;
        await ApplyAsync(new());
    }

    private LiveGroup? Find(string name) => Array.Find(_groups, group => group.Settings.Name == name);

    private async Task TickAsync()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            foreach (var group in _groups)
                group.Tick();
            Volatile.Write(ref _lastRound, _time.GetTimestamp());
        }
    }
}
