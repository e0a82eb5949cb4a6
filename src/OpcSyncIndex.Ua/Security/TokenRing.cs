namespace OpcSyncIndex.Ua.Security;

internal sealed record SecurityToken(
    uint Id, long Issued, TimeSpan Lifetime, ChunkProtection Outgoing, ChunkProtection Incoming);

/// <summary>A channel's tokens that are in force while a renewal crosses messages under way (Part 4, 5.6.2).</summary>
internal sealed class TokenRing(bool isServer, TimeProvider time)
{
    private const int MostOnServer = 4;
    private const int MostOnClient = 128;
    private const double Grace = 1.25;

    // Some clients give an old token no grace, so nothing may be under way when it expires. They renew at 0.75.
    private const double LastSentAt = 0.8;

    // Oldest first. Only the receiving task replaces the array; senders read it.
    private volatile SecurityToken[] _tokens = [];

    public bool IsEmpty => _tokens.Length == 0;

    public bool HasExpired => _tokens is [.., var newest] && Age(newest) > Grace;

    /// <summary>
    /// A client turns to a new token at once; a server waits until the client has, or the old one is near its end.
    /// </summary>
    public SecurityToken ForSending
    {
        get
        {
            var tokens = _tokens;
            return isServer && Age(tokens[0]) <= LastSentAt ? tokens[0] : tokens[^1];
        }
    }

    public void Add(SecurityToken token)
    {
        var most = isServer ? MostOnServer : MostOnClient;
        var kept = _tokens.Where(old => Age(old) <= Grace).TakeLast(most - 1);
        _tokens = [.. kept, token];
    }

    /// <summary>
    /// A client that has used a token may not go back to an older one. Some servers do, answering each request under
    /// the token that it came with.
    /// </summary>
    public SecurityToken ForReceiving(uint id)
    {
        var tokens = _tokens;
        for (var index = 0; index < tokens.Length; index++)
        {
            if (tokens[index].Id != id || Age(tokens[index]) > Grace)
                continue;
            if (index > 0 && isServer)
                _tokens = tokens[index..];
            return tokens[index];
        }

        throw new UaException(
            StatusCode.BadSecureChannelTokenUnknown, $"Security token {id} is unknown or has expired");
    }

    private double Age(SecurityToken token) => time.GetElapsedTime(token.Issued) / token.Lifetime;
}
