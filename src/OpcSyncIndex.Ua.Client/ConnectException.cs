namespace OpcSyncIndex.Ua.Client;

/// <summary>The steps on the way to a session.</summary>
public enum ConnectStep
{
    Dial,
    Discover,
    DiscoverSecurely,
    ChooseEndpoint,
    OpenSecureChannel,
    CreateSession,
    SignIn,
}

/// <summary>A connection that failed, with the step: servers use one status code for many causes.</summary>
public sealed class ConnectException(ConnectStep step, StatusCode status, string reason, Exception? cause = null)
    : UaException(status, reason, cause)
{
    public ConnectStep Step => step;

    /// <summary>If no endpoint fits: the strongest that we could use under a deprecated policy.</summary>
    public EndpointDescription? DeprecatedOffer { get; init; }

    /// <summary>What the password was encrypted under, if it is the user that was refused.</summary>
    public Security.SecurityPolicy? PasswordPolicy { get; init; }

    internal static async Task<T> During<T>(ConnectStep step, Task<T> attempt)
    {
        try
        {
            return await attempt;
        }
        catch (UaException error) when (error is not (ConnectException or Certificates.CertificateException))
        {
            throw new ConnectException(step, error.Status, error.Reason, error);
        }
    }
}

/// <summary>The server answered a request with a Bad service result. The channel is still good.</summary>
public sealed class ServiceException(StatusCode status, string service)
    : UaException(status, $"The server refused {service}");
