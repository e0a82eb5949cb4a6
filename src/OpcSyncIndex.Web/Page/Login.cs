using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine;
using OpcSyncIndex.Engine.Users;

namespace OpcSyncIndex.Web.Page;

/// <summary>
/// HTTP Basic (RFC 7617) against the server's users. A right password is remembered, as a keyed digest, until the
/// users change.
/// </summary>
internal sealed class Login(UserStore users, string addCommand, TimeProvider time, ILogger logger)
{
    private const string Scheme = "Basic ";
    private const int LongestCredentials = 2048;
    private const int MostRemembered = 1000;

    private readonly byte[] _key = RandomNumberGenerator.GetBytes(32);
    private readonly LoginThrottle _throttle = new(time);

    // By address too: a remembered password is answered at once, and a guesser elsewhere must not be able to tell it
    // by that.
    private readonly ConcurrentDictionary<(IPAddress Address, string Name), Remembered> _remembered = [];

    public async Task<bool> AdmitsAsync(HttpContext context)
    {
        if (Credentials(context.Request.Headers.Authorization.ToString()) is not [var name, var password])
            return false;
        var address = context.Connection.RemoteIpAddress ?? IPAddress.None;
        var digest = HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(password));
        var written = File.GetLastWriteTimeUtc(users.File);
        if (Recall() is not null)
            return true;

        // After a wrong guess even the right password takes its turn, and all names from one address share that turn.
        _remembered.TryRemove((address, name), out _);
        return await _throttle.TryAsync(address, "", () => Recall() ?? Verify(), context.RequestAborted) is not null;

        StoredUser? Recall()
        {
            if (_remembered.GetValueOrDefault((address, name)) is not { } known || known.UsersWritten != written)
                return null;
            return CryptographicOperations.FixedTimeEquals(known.Digest, digest) ? known.User : null;
        }

        StoredUser? Verify()
        {
            if (users.Verify(name, password) is not { Role: not Role.None } user)
            {
                logger.LoginRefused(Printable.Line(name), address, addCommand);
                return null;
            }

            if (_remembered.Count >= MostRemembered)
                _remembered.Clear();
            _remembered[(address, name)] = new(user, digest, written);
            logger.SignedIn(user.Name, address);
            return user;
        }
    }

    private static string[] Credentials(string header)
    {
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return [];
        Span<byte> decoded = stackalloc byte[LongestCredentials];
        if (!Convert.TryFromBase64Chars(header.AsSpan(Scheme.Length), decoded, out var length))
            return [];
        return Encoding.UTF8.GetString(decoded[..length]).Split(':', 2);
    }

    private sealed record Remembered(StoredUser User, byte[] Digest, DateTime UsersWritten);
}
