using System.Diagnostics.CodeAnalysis;
using System.Net;

namespace OpcSyncIndex.Ua.Transport;

/// <summary>An <c>opc.tcp://host:port/path</c> address (Part 6, 7.2).</summary>
public sealed record EndpointUrl(string Host, int Port, string Path = "")
{
    public const int DefaultPort = 4840;
    public const string TransportProfile = "http://opcfoundation.org/UA-Profile/Transport/uatcp-uasc-uabinary";

    public bool IsLoopback => IsLoopbackName(Host);

    /// <summary>Whether the host stands for every interface: an address to listen on, but never one to dial.</summary>
    public bool IsWildcard =>
        IPAddress.TryParse(Host, out var address)
        && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    public static bool IsLoopbackName(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    public static EndpointUrl Parse(string text) => TryParse(text, out var url)
        ? url
        : throw new FormatException($"'{PeerText.Printable(text)}' is not an address such as opc.tcp://host:4840.");

    public static bool TryParse(string? text, [NotNullWhen(true)] out EndpointUrl? url)
    {
        url = null;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var uri))
            return false;
        if (uri is not { Scheme: "opc.tcp", Host.Length: > 0, UserInfo: "", Port: not 0 })
            return false;
        var port = uri.Port < 0 ? DefaultPort : uri.Port;
        var path = uri.PathAndQuery == "/" ? "" : uri.PathAndQuery;
        url = new EndpointUrl(uri.DnsSafeHost, port, path);
        return true;
    }

    public override string ToString() => $"opc.tcp://{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}{Path}";
}
