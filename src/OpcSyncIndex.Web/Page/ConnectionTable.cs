using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;

namespace OpcSyncIndex.Web.Page;

/// <summary>
/// Bounds the page's connections. Kestrel's own limit turns the newcomer away, so idle sockets could fail a health
/// check.
/// Here the address with the most connections gives up one: an idle one before a busy one, and the oldest first.
/// </summary>
internal sealed class ConnectionTable
{
    public const int MostConnections = 200;

    private readonly Lock _lock = new();
    private readonly List<Entry> _oldestFirst = [];

    public async Task TrackAsync(ConnectionContext connection, Func<Task> serve)
    {
        var entry = new Entry(connection);
        connection.Features.Set(entry);
        Add(entry)?.Connection.Abort(new ConnectionAbortedException("Another connection needs its place."));
        try
        {
            await serve();
        }
        finally
        {
            lock (_lock)
                _oldestFirst.Remove(entry);
        }
    }

    public static async Task TrackRequestAsync(HttpContext request, RequestDelegate serve)
    {
        var entry = request.Features.Get<Entry>()!;
        entry.IsBusy = true;
        try
        {
            await serve(request);
        }
        finally
        {
            entry.IsBusy = false;
        }
    }

    /// <summary>Returns the connection that has to give way, if one has.</summary>
    private Entry? Add(Entry newcomer)
    {
        lock (_lock)
        {
            Entry? leaving = null;
            if (_oldestFirst.Count >= MostConnections)
            {
                var busiest = _oldestFirst.GroupBy(entry => entry.From).MaxBy(address => address.Count())!;
                leaving = busiest.FirstOrDefault(entry => !entry.IsBusy) ?? busiest.First();
                _oldestFirst.Remove(leaving);
            }

            _oldestFirst.Add(newcomer);
            return leaving;
        }
    }

    private sealed class Entry(ConnectionContext connection)
    {
        public ConnectionContext Connection => connection;

        public IPAddress? From { get; } = (connection.RemoteEndPoint as IPEndPoint)?.Address;

        public bool IsBusy { get; set; }
    }
}
