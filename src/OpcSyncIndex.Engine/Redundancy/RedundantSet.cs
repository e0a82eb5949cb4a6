using System.Text;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Outages;
using OpcSyncIndex.Engine.Status;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Redundancy;

/// <summary>
/// The other instances on the same database. There is no leader: each runs alone, and merges what the others write.
/// Its lock may be held while a group's is taken, never the reverse.
/// </summary>
internal sealed class RedundantSet(Roster roster, EngineParts engine)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, Partner> _partners = [];
    private (string ApplicationUri, string Url)[] _announced = [];

    public IReadOnlyList<PartnerStatus> Partners
    {
        get
        {
            lock (_lock)
                return [.. _partners.Select(partner => new PartnerStatus(partner.Key, partner.Value.IsAlive))];
        }
    }

    /// <summary>Completes once the database has answered, or has failed to.</summary>
    public Task JoinAsync()
    {
        engine.Server.ShowPartners([]);

        // Our presence is our address, and a number that tells this run from the last.
        return engine.Archive.JoinAsync(Encoding.UTF8.GetBytes($"{engine.Server.Url} {Guid.NewGuid()}"), Hear);
    }

    /// <summary>Brings alarms that are new here up to date.</summary>
    public void MergeAll()
    {
        lock (_lock)
        {
            foreach (var partner in _partners.Values)
                Merge(partner, _ => true);
        }
    }

    private static string UrlOf(Peer peer) => Encoding.UTF8.GetString(peer.Presence).Split(' ')[0];

    /// <param name="peers">Null while the database is away. The partners may be well, but we cannot know.</param>
    private void Hear(IReadOnlyList<Peer>? peers)
    {
        lock (_lock)
        {
            foreach (var peer in peers ?? [])
                _partners.TryAdd(peer.Instance, new Partner());
            foreach (var (instance, partner) in _partners)
                Hear(instance, partner, peers?.FirstOrDefault(peer => peer.Instance == instance));

            var listed = peers?.Select(peer => (peer.Instance, UrlOf(peer))).ToArray() ?? _announced;
            if (listed.SequenceEqual(_announced))
                return;
            _announced = listed;
            engine.Server.ShowPartners(listed);
        }
    }

    private void Hear(string instance, Partner partner, Peer? peer)
    {
        if (peer is not null && !peer.Presence.SequenceEqual(partner.Presence))
        {
            // What its last run left behind is not what it sees now.
            partner.Alarms.Clear();
            partner.Presence = peer.Presence;
        }

        var changed = new HashSet<string>();
        foreach (var stored in peer?.ChangedAlarms ?? [])
        {
            if (AlarmStateCodec.FromBytes(stored.Data) is { } state)
                partner.Alarms[stored.Key] = state;
            else
                partner.Outages[stored.Key] = OutageList.FromBytes(stored.Data);
            changed.Add(stored.Key);
        }

        var isAlive = peer is { IsAlive: true };
        if (isAlive != partner.IsAlive)
        {
            partner.IsAlive = isAlive;
            var level = isAlive ? LogLevel.Information : LogLevel.Warning;
            engine.Logger.PartnerChanged(level, instance, isAlive ? "is running" : "is not heard from");
            Merge(partner, _ => true);
        }
        else if (changed.Count > 0)
        {
            Merge(partner, changed.Contains);
        }
    }

    private void Merge(Partner partner, Func<string, bool> isWanted)
    {
        foreach (var alarm in roster.Alarms)
        {
            var path = alarm.Definition.Path;
            if (isWanted(path) && partner.Alarms.TryGetValue(path, out var state))
                alarm.Merge(state, partner.IsAlive);
        }

        foreach (var group in partner.Outages.Count > 0 ? roster.Groups : [])
        {
            var key = GroupOutages.KeyOf(group.Settings.Name);
            if (isWanted(key) && partner.Outages.TryGetValue(key, out var outages))
                group.Merge(outages);
        }
    }

    private sealed class Partner
    {
        public bool IsAlive { get; set; }

        public byte[] Presence { get; set; } = [];

        public Dictionary<string, AlarmState> Alarms { get; } = [];

        public Dictionary<string, OutageList> Outages { get; } = [];
    }
}
