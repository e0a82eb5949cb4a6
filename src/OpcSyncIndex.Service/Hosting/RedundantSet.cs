using System.Text;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.History;
using OpcSyncIndex.Service.Model;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Service.Hosting;

/// <summary>
/// The other instances on the same database. There is no leader: each runs alone, and merges what the others write.
/// Used under the server's lock.
/// </summary>
internal sealed class RedundantSet(UaServer server, Func<IEnumerable<Alarm>> alarms, ILogger logger)
{
    private readonly Dictionary<string, Partner> _partners = [];
    private (string, EndpointUrl)[] _announced = [];

    public IReadOnlyList<(string ApplicationUri, bool IsAlive)> Partners => [.. _partners.Select(partner => (partner.Key, partner.Value.IsAlive))];

    public bool HasLivingPartner => _partners.Values.Any(partner => partner.IsAlive);

    public Task JoinAsync(Archive archive)
    {
        server.SetRedundantPeers([]);

        // Our presence is our address, and a number that tells this run from the last.
        return archive.JoinAsync(Encoding.UTF8.GetBytes($"{server.Url} {Guid.NewGuid()}"), peers =>
        {
            lock (server.Space.Gate)
                Hear(peers);
        });
    }

    /// <summary>Brings alarms that are new here up to date.</summary>
    public void MergeAll()
    {
        foreach (var partner in _partners.Values)
            Merge(partner, _ => true);
    }

    /// <param name="peers">Null while the database is away. The partners may be well, but what they see cannot be known.</param>
    private void Hear(IReadOnlyList<Peer>? peers)
    {
        foreach (var instance in _partners.Keys.Union(peers?.Select(peer => peer.Instance) ?? []).ToList())
        {
            var partner = _partners.TryGetValue(instance, out var known) ? known : _partners[instance] = new();
            var peer = peers?.FirstOrDefault(peer => peer.Instance == instance);
            if (peer is not null && !peer.Presence.SequenceEqual(partner.Presence))
            {
                // What its last run left behind is not what it sees now.
                partner.Alarms.Clear();
                partner.Presence = peer.Presence;
            }

            var changed = new HashSet<string>();
            foreach (var stored in peer?.ChangedAlarms ?? [])
            {
                if (AlarmState.FromBytes(stored.Data) is { } state && changed.Add(stored.Key))
                    partner.Alarms[stored.Key] = state;
            }

            var turned = partner.IsAlive != peer is { IsAlive: true };
            partner.IsAlive ^= turned;
            if (turned)
                logger.PartnerChanged(partner.IsAlive ? LogLevel.Information : LogLevel.Warning, instance, partner.IsAlive ? "is running" : "is not heard from");
            if (turned || changed.Count > 0)
                Merge(partner, key => turned || changed.Contains(key));
        }

        var listed = peers?.Select(peer => (peer.Instance, EndpointUrl.TryParse(Encoding.UTF8.GetString(peer.Presence).Split(' ')[0], out var url) ? url : server.Url)).ToArray() ?? _announced;
        if (!listed.SequenceEqual(_announced))
            server.SetRedundantPeers(_announced = listed);
    }

    private void Merge(Partner partner, Func<string, bool> include)
    {
        foreach (var alarm in alarms())
        {
            var key = InformationModel.PathOf(alarm.Node);
            if (include(key) && partner.Alarms.TryGetValue(key, out var state))
                alarm.Merge(state, partner.IsAlive);
        }
    }

    private sealed class Partner
    {
        public bool IsAlive { get; set; }

        public byte[] Presence { get; set; } = [];

        public Dictionary<string, AlarmState> Alarms { get; } = [];
    }
}
