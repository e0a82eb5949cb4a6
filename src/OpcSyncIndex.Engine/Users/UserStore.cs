using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Engine.Users;

/// <summary>
/// The users of our server and page, in <c>users.json</c>. A change to the file takes effect at once; while it is
/// unreadable, nobody signs in.
/// </summary>
public sealed partial class UserStore(string dataDirectory, ILogger logger)
{
    private const int FormatVersion = 1;
    private const int MaxFileLength = 16 << 20;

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
    private Exception? _failure;

    public string File { get; } = Path.Combine(dataDirectory, "users.json");

    private IReadOnlyList<StoredUser> Current
    {
        get
        {
            lock (_lock)
            {
                var file = new FileInfo(File);
                var stamp = file.Exists ? (file.LastWriteTimeUtc, file.Length) : default;

                // A change of owner or rights mends the file without touching its time or size.
                if (stamp != _seen || _failure is IOException or UnauthorizedAccessException)
                    _users = ReadOrNone();
                _seen = stamp;
                return _users;
            }
        }
    }

    /// <summary>Null for an unknown name and for a wrong password alike, and after the same time.</summary>
    public StoredUser? Verify(string name, string password)
    {
        var user = Named(name);
        return (user?.Password ?? PasswordHash.Decoy).Matches(password) ? user : null;
    }

    /// <param name="certificate">In DER.</param>
    public StoredUser? Find(byte[] certificate) =>
        Current.FirstOrDefault(user => certificate.AsSpan().SequenceEqual(user.Certificate));

    public Role RoleOf(string name) => Named(name)?.Role ?? Role.None;

    /// <exception cref="InvalidDataException">The file is damaged, or from a later version.</exception>
    public IReadOnlyList<StoredUser> Read()
    {
        if (!System.IO.File.Exists(File))
            return [];
        try
        {
            if (new FileInfo(File).Length > MaxFileLength)
                throw new JsonException();
            var content = JsonSerializer.Deserialize<Content>(System.IO.File.ReadAllText(File), Json);
            if (content?.Version > FormatVersion)
            {
                throw new InvalidDataException(
                    $"{File} has format {content.Version}, which needs a later OpcSyncIndex.");
            }

            if (content is null || !content.Users.All(user => user is { Password: null or { IsSound: true } }))
                throw new JsonException();
            return content.Users;
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"{File} is damaged. Restore it, or remove it and add the users again.", error);
        }
    }

    /// <summary>The content of the file for these users.</summary>
    internal static byte[] ToBytes(IReadOnlyList<StoredUser> users) =>
        JsonSerializer.SerializeToUtf8Bytes(new Content(FormatVersion, users), Json);

    [LoggerMessage(LogLevel.Error, "No user can sign in. {Reason}")]
    private static partial void LogUnreadable(ILogger logger, string reason);

    private StoredUser? Named(string name) => Current.FirstOrDefault(user => user.Name == name);

    private IReadOnlyList<StoredUser> ReadOrNone()
    {
        try
        {
            var users = Read();
            _failure = null;
            return users;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            if (error.Message != _failure?.Message)
                LogUnreadable(logger, error.Message);
            _failure = error;
            return [];
        }
    }

    private sealed record Content(int Version, IReadOnlyList<StoredUser> Users);
}
