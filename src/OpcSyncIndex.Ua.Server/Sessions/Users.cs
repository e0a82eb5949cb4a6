using System.Security.Cryptography.X509Certificates;

namespace OpcSyncIndex.Ua.Server;

public enum Role
{
    /// <summary>May not have a session.</summary>
    None,

    /// <summary>Browses, reads and subscribes.</summary>
    Viewer,

    /// <summary>Also calls methods and writes.</summary>
    Operator,
}

public sealed record User(string Name, Role Role)
{
    internal bool IsAnonymous { get; private init; }

    internal static User Anonymous(Role role) => new("Anonymous", role) { IsAnonymous = true };

    internal bool IsSameAs(User other) => Name == other.Name && IsAnonymous == other.IsAnonymous;
}

/// <summary>Who may sign in. It is called from several threads, and never under the server's lock.</summary>
public interface IUserDirectory
{
    /// <summary>Null for an unknown name and for a wrong password alike, and after the same time.</summary>
    User? Verify(string name, string password);

    User? Find(X509Certificate2 certificate);

    /// <summary>The user's role now, so that taking it away does not wait for the session to end.</summary>
    Role RoleOf(string name);
}
