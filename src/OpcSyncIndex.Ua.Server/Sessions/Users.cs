using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Server;

/// <summary>What a user may do. Which user gets which is the application's business.</summary>
public enum Rights
{
    /// <summary>May not have a session.</summary>
    None,

    /// <summary>Browses, reads and subscribes.</summary>
    Read,

    /// <summary>Also calls methods and writes.</summary>
    Operate,
}

public sealed record User(string Name, Rights Rights)
{
    internal bool IsAnonymous { get; private init; }

    internal static User Anonymous(Rights rights) => new("Anonymous", rights) { IsAnonymous = true };

    internal bool IsSameAs(User other) => Name == other.Name && IsAnonymous == other.IsAnonymous;
}

/// <summary>Who may sign in. It is called from several threads, and never under the server's lock.</summary>
public interface IUserDirectory
{
    /// <summary>Null for an unknown name and a wrong password alike. It is the directory that slows guessing.</summary>
    /// <param name="password">Decrypts the password, which is costly; null if it cannot be decrypted.</param>
    Task<User?> VerifyAsync(IPAddress from, string name, Func<string?> password, CancellationToken cancellation);

    User? Find(X509Certificate2 certificate);

    /// <summary>The user's rights now, so that taking them away does not wait for the session to end.</summary>
    Rights RightsOf(string name);
}
