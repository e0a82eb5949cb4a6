using System.Security.Cryptography;
using System.Text;

namespace OpcSyncIndex.Engine.Users;

/// <summary>The names are stored.</summary>
public enum Role
{
    /// <summary>May not sign in.</summary>
    None,

    /// <summary>Reads everything.</summary>
    Viewer,

    /// <summary>Also acknowledges, shelves and recalibrates.</summary>
    Operator,
}

/// <summary>A user, who signs in with a password or with a certificate (in DER).</summary>
public sealed record StoredUser(string Name, Role Role, PasswordHash? Password = null, byte[]? Certificate = null);

/// <summary>PBKDF2 with HMAC-SHA-256.</summary>
public sealed record PasswordHash(int Iterations, byte[] Salt, byte[] Hash)
{
    private const int Rounds = 600_000;
    private const int SaltLength = 16;
    private const int HashLength = 32;

    /// <summary>Matches no password, after as much work as any other.</summary>
    internal static PasswordHash Decoy { get; } = new(Rounds, new byte[SaltLength], []);

    internal bool IsSound => Iterations is > 0 and <= 100 * Rounds && Hash.Length == HashLength;

    public static PasswordHash Of(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(SaltLength);
        return new PasswordHash(Rounds, salt, Derive(password, salt, Rounds));
    }

    internal bool Matches(string password) =>
        CryptographicOperations.FixedTimeEquals(Derive(password, Salt, Iterations), Hash);

    private static byte[] Derive(string password, byte[] salt, int iterations) => Rfc2898DeriveBytes.Pbkdf2(
        Encoding.UTF8.GetBytes(password), salt, iterations, HashAlgorithmName.SHA256, HashLength);
}
