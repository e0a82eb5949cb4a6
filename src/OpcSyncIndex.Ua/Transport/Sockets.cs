using System.Net;
using System.Net.Sockets;

namespace OpcSyncIndex.Ua.Transport;

/// <summary>What both roles do with sockets, since with reverse connect either may listen or dial.</summary>
public static class Sockets
{
    /// <summary>An IP address or localhost is the one interface; a host name stands for all.</summary>
    /// <exception cref="SocketException">The address cannot be listened on.</exception>
    public static Socket Listen(EndpointUrl url)
    {
        var address = InterfaceOf(url);
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (address.Equals(IPAddress.IPv6Any))
                socket.DualMode = true;

            // Windows would let another program bind the port too, and take our clients. Linux never does.
            if (OperatingSystem.IsWindows())
                socket.ExclusiveAddressUse = true;
            socket.Bind(new IPEndPoint(address, url.Port));
            socket.Listen();
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }

    /// <exception cref="SocketException">Nothing answers there.</exception>
    public static async Task<Socket> DialAsync(EndpointUrl url, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(url.Host, url.Port, cancellation);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>An IPv4 peer of a dual-mode socket is given as IPv4.</summary>
    public static IPAddress AddressOf(EndPoint? endPoint)
    {
        var address = (endPoint as IPEndPoint)?.Address ?? IPAddress.None;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private static IPAddress InterfaceOf(EndpointUrl url)
    {
        if (IPAddress.TryParse(url.Host, out var given))
            return given;
        if (url.IsLoopback)
            return IPAddress.Loopback;
        return Socket.OSSupportsIPv6 ? IPAddress.IPv6Any : IPAddress.Any;
    }
}
