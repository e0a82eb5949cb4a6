using System.Net;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Engine.Users;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Security;

/// <summary>Our users and their roles, as the server asks for them.</summary>
internal sealed class UserDirectory(UserStore users, TimeProvider time) : IUserDirectory
{
    private readonly LoginThrottle _throttle = new(time);

    public static Rights RightsOf(Role role) => role switch
    {
        Role.Operator => Rights.Operate,
        Role.Viewer => Rights.Read,
        _ => Rights.None,
    };

    public async Task<User?> VerifyAsync(
        IPAddress from, string name, Func<string?> password, CancellationToken cancellation)
    {
        return UserOf(await _throttle.TryAsync(from, name, Verify, cancellation));

        StoredUser? Verify() => password() is { } given ? users.Verify(name, given) : null;
    }

    public User? Find(X509Certificate2 certificate) => UserOf(users.Find(certificate.RawData));

    public Rights RightsOf(string name) => RightsOf(users.RoleOf(name));

    private static User? UserOf(StoredUser? user) => user is null ? null : new User(user.Name, RightsOf(user.Role));
}
