using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Service.Security;

/// <summary>A user, who signs in with a password or with a certificate (in DER).</summary>
public sealed record StoredUser(string Name, Role Role, PasswordHash? Password = null, byte[]? Certificate = null);

/// <summary>PBKDF2 with HMAC-SHA-256.</summary>
public sealed record PasswordHash(int Iterations, byte[] Salt, byte[] Hash)
{
    private const int Rounds = 600_000, SaltLength = 16, HashLength = 32;

    /// <summary>Matches no password, after as much work as any other.</summary>
    internal static PasswordHash Decoy { get; } = new(Rounds, new byte[SaltLength], []);

    internal bool IsSound => Iterations is > 0 and <= 100 * Rounds && Hash.Length == HashLength;

    public static PasswordHash Of(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(SaltLength);
        return new(Rounds, salt, Derive(password, salt, Rounds));
    }

    internal bool Matches(string password) => CryptographicOperations.FixedTimeEquals(Derive(password, Salt, Iterations), Hash);

    private static byte[] Derive(string password, byte[] salt, int iterations) =>
        Rfc2898DeriveBytes.Pbkdf2(Encoding.UTF8.GetBytes(password), salt, iterations, HashAlgorithmName.SHA256, HashLength);
}

/// <summary>The users of our server, in <c>users.json</c>. A change to the file takes effect at once; while it is unreadable, nobody signs in.</summary>
public sealed partial class UserStore(string dataDirectory, ILogger logger) : IUserDirectory
{
    public const int MaxUsers = 1000;

    private const int FormatVersion = 1, MaxFileLength = 16 << 20;

    private static readonly JsonSerializerOptions Json = new()
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter<Role>(allowIntegerValues: false) },
    };

    private readonly Lock _lock = new();
    private (DateTime Written, long Length)? _seen;
    private IReadOnlyList<StoredUser> _users = [];

    public string File { get; } = Path.Combine(dataDirectory, "users.json");

    private IReadOnlyList<StoredUser> Current
    {
        get
        {
            lock (_lock)
            {
                var file = new FileInfo(File);
                var stamp = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;
                if (stamp != _seen)
                    (_seen, _users) = (stamp, ReadOrNone());
                return _users;
            }
        }
    }

    public User? Verify(string name, string password)
    {
        var user = Named(name);
        return (user?.Password ?? PasswordHash.Decoy).Matches(password) ? new(user!.Name, user.Role) : null;
    }

    public User? Find(X509Certificate2 certificate) =>
        Current.FirstOrDefault(user => certificate.RawDataMemory.Span.SequenceEqual(user.Certificate)) is { } found ? new(found.Name, found.Role) : null;

    public Role RoleOf(string name) => Named(name)?.Role ?? Role.None;

    /// <exception cref="InvalidDataException">The file is damaged, or from a later version.</exception>
    public IReadOnlyList<StoredUser> Read()
    {
        if (!System.IO.File.Exists(File))
            return [];
        try
        {
            var content = new FileInfo(File).Length <= MaxFileLength ? JsonSerializer.Deserialize<Content>(System.IO.File.ReadAllText(File), Json) : null;
            if (content?.Version > FormatVersion)
                throw new InvalidDataException($"{File} has format {content.Version}, which needs a later OpcSyncIndex.");
            return content?.Users.All(user => user is { Password: null or { IsSound: true } }) == true ? content.Users : throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"{File} is damaged. Restore it, or remove it and add the users again.", error);
        }
    }

    public void Write(IReadOnlyList<StoredUser> users) => PrivateFile.Write(File, JsonSerializer.SerializeToUtf8Bytes(new Content(FormatVersion, users), Json));

    [LoggerMessage(LogLevel.Error, "No user can sign in. {Reason}")]
    private static partial void LogUnreadable(ILogger logger, string reason);

    private StoredUser? Named(string name) => Current.FirstOrDefault(user => user.Name == name);

    private IReadOnlyList<StoredUser> ReadOrNone()
    {
        try
        {
            return Read();
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            LogUnreadable(logger, error.Message);
            return [];
        }
    }

    private sealed record Content(int Version, IReadOnlyList<StoredUser> Users);
}
