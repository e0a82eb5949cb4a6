namespace OpcSyncIndex.History;

/// <summary>Another instance on the same database, with the alarm states it wrote since it was last seen.</summary>
public sealed record Peer(string Instance, byte[] Presence, bool IsAlive, IReadOnlyList<StoredState> ChangedAlarms);

/// <summary>Each instance's states in PostgreSQL. Each writes only its own rows, so they need not agree.</summary>
internal sealed class SharedStates(PostgresStore store, string instance)
{
    /// <summary>By the database's clock, so that the instances' clocks need not agree.</summary>
    private const string AliveFor = "3 seconds";
    private const string RememberedFor = "7 days";

    private readonly Dictionary<string, long> _seen = [];

    public void Write(IEnumerable<StoredState> states) => store.Transact(connection =>
    {
        foreach (var state in states)
        {
            connection.Execute(
                """
                INSERT INTO states VALUES (@p0, @p1, @p2, @p3) ON CONFLICT (kind, key, instance)
                DO UPDATE SET data = excluded.data, revision = excluded.revision, written = excluded.written
                """,
                [instance, (int)state.Kind, state.Key, state.Data]);
        }
    });

    /// <summary>The newest of a living peer's; else, if asked, anyone's.</summary>
    public byte[]? Read(StateKind kind, string key, bool livingOnly) => store.Use(connection => connection.Query(
        $"""
        SELECT data FROM states WHERE kind = @p0 AND key = @p1
        AND (NOT @p3 OR instance IN (
            SELECT instance FROM states
            WHERE kind = {(int)StateKind.Presence} AND instance <> @p2 AND written > now() - interval '{AliveFor}'))
        ORDER BY revision DESC LIMIT 1
        """,
        row => row.GetBlob(0),
        [(int)kind, key, instance, livingOnly]).FirstOrDefault());

    public IReadOnlyList<Peer> Poll() => store.Use(connection =>
    {
        var present = connection.Query(
            $"""
            SELECT instance, data, written > now() - interval '{AliveFor}' FROM states
            WHERE kind = @p0 AND instance <> @p1 AND written > now() - interval '{RememberedFor}' ORDER BY instance
            """,
            row => (Instance: row.GetString(0), Presence: row.GetBlob(1), IsAlive: row.GetBoolean(2)),
            [(int)StateKind.Presence, instance]);
        var changes = present.ConvertAll(peer => connection.Query(
            """
            SELECT revision, key, data FROM states
            WHERE kind = @p0 AND instance = @p1 AND revision > @p2 ORDER BY revision
            """,
            row => (
                Revision: row.GetInt64(0),
                State: new StoredState(StateKind.Alarm, row.GetString(1), row.GetBlob(2))),
            [(int)StateKind.Alarm, peer.Instance, _seen.GetValueOrDefault(peer.Instance)]));

        var peers = new List<Peer>();
        foreach (var (peer, changed) in present.Zip(changes))
        {
            if (changed.Count > 0)
                _seen[peer.Instance] = changed[^1].Revision;
            peers.Add(new Peer(peer.Instance, peer.Presence, peer.IsAlive, changed.ConvertAll(change => change.State)));
        }

        return peers;
    });
}
