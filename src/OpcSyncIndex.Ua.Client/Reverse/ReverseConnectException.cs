using System.Net;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>A peer that dialled in, and was not one of ours.</summary>
/// <param name="Hello">Null if it did not begin with a ReverseHello.</param>
public sealed record Stranger(IPAddress From, ReverseHello? Hello);

/// <summary>
/// Why no connection came from a server that is to dial us. It is the cause of a <see cref="ConnectException"/>.
/// </summary>
/// <param name="listenFailure">Set if we cannot listen at all.</param>
public sealed class ReverseConnectException(EndpointUrl listening, Exception? listenFailure = null)
    : Exception(listenFailure?.Message ?? "The server has not dialled in", listenFailure)
{
    public EndpointUrl Listening => listening;

    public bool IsListening => InnerException is null;

    /// <summary>The last peer that was turned away lately, which may be the server under another name.</summary>
    public Stranger? TurnedAway { get; init; }
}
