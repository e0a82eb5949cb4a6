using System.Net.Sockets;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>Whether the service could listen where its settings say.</summary>
/// <param name="IsRunning">The service of this data directory is running, and so has the ports.</param>
public sealed record PortCheck(bool IsRunning, string? Failure, string? Warning)
{
    public static PortCheck Of(ServiceSettings settings)
    {
        var failure = TroubleWith(EndpointUrl.Parse(settings.Server.Endpoint), settings.Server.Endpoint, "Server.Endpoint");
        if (failure is not null && IsLocked(settings.DataDirectory))
            return new PortCheck(IsRunning: true, null, null);

        // Detection goes on without the page.
        var warning = Uri.TryCreate(settings.Web.Url, UriKind.Absolute, out var page)
            ? TroubleWith(new EndpointUrl(page.DnsSafeHost, page.Port), page.OriginalString, "Web.Url")
            : null;
        return new PortCheck(IsRunning: false, failure, warning);
    }

    private static string? TroubleWith(EndpointUrl address, string text, string key)
    {
        try
        {
            Sockets.Listen(address).Dispose();
            return null;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return $"{text} is in use by another program. Stop that, or give {key} another port.";
        }
        catch (SocketException error)
        {
            return $"{text} cannot be listened on ({error.Message}). Check {key}.";
        }
    }

    private static bool IsLocked(string directory)
    {
        try
        {
            if (Directory.Exists(directory))
                DirectoryLock.Take(directory).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is IOException;
        }
    }
}
