using System.Net;
using System.Net.Sockets;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>A connection that a server has dialled, and on which it now waits for our Hello.</summary>
internal sealed record Arrival(Socket Socket, IPAddress From, ReverseHello Hello)
{
    /// <summary>A waiting server has nothing more to say, so anything to read is its farewell.</summary>
    public bool IsAbandoned => Socket.Poll(0, SelectMode.SelectRead);
}
