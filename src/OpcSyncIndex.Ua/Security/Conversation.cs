using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Security;

/// <summary>Who is at the two ends of a channel. The certificates are null under policy None.</summary>
public sealed record ChannelSecurity(SecurityPolicy Policy, Identity? Local = null, X509Certificate2? Remote = null)
{
    public static ChannelSecurity None { get; } = new(SecurityPolicy.None);
}

/// <summary>A chunk with its security removed.</summary>
public readonly record struct Chunk(MessageType Type, ChunkKind Kind, uint RequestId, ReadOnlyMemory<byte> Body);

/// <summary>
/// UA Secure Conversation (Part 6, 6.7) with no socket: bodies in and chunks out, and back.
/// One task at a time seals; another opens and adds tokens.
/// </summary>
public sealed class Conversation
{
    // Part 6, 6.7.2.4.
    private const uint WrapsAbove = uint.MaxValue - 1024;
    private const uint WrapsToBelow = 1024;

    private const int SequenceHeaderLength = 8;
    private const int SymmetricHeaderLength = ChunkHeader.Length + 8;

    // RSA is slow, and a real OpenSecureChannel fills one or two blocks.
    private const int MaxAsymmetricLength = 4096;

    private readonly Func<SecurityPolicy, byte[]?, ChannelSecurity>? _admit;
    private readonly TokenRing _tokens;
    private readonly TimeProvider _time;
    private ChannelSecurity? _security;
    private uint? _lastReceived;

    private Conversation(
        ChannelSecurity? security, Func<SecurityPolicy, byte[]?, ChannelSecurity>? admit, TimeProvider time)
    {
        _security = security;
        _admit = admit;
        _time = time;
        _tokens = new TokenRing(isServer: admit is not null, time);
    }

    public bool IsServer => _admit is not null;

    public ChannelSecurity Security => _security ?? ChannelSecurity.None;

    /// <summary>Invalid until the first token.</summary>
    public MessageSecurityMode Mode { get; private set; }

    /// <summary>0 until the first token.</summary>
    public uint ChannelId { get; private set; }

    /// <summary>Whether the newest token is past its lifetime and the grace after it.</summary>
    public bool HasExpired => _tokens.HasExpired;

    internal uint LastSent { get; set; }

    public static Conversation ForClient(ChannelSecurity security, TimeProvider time) => new(security, null, time);

    /// <param name="admit">
    /// Judges the policy and certificate chain of each OpenSecureChannel before anything is decrypted, and throws to
    /// refuse.
    /// </param>
    public static Conversation ForServer(Func<SecurityPolicy, byte[]?, ChannelSecurity> admit, TimeProvider time) =>
        new(null, admit, time);

    /// <summary>Puts a token in force. Call it before the next chunk is opened, which may already use it.</summary>
    public void AddToken(ChannelSecurityToken token, MessageSecurityMode mode, byte[]? localNonce, byte[]? remoteNonce)
    {
        var policy = Security.Policy;
        if (!_tokens.IsEmpty && (token.ChannelId != ChannelId || mode != Mode))
        {
            throw new UaException(
                StatusCode.BadSecurityChecksFailed, "A renewal may not change the channel or its mode");
        }

        var fitsPolicy = policy == SecurityPolicy.None
            ? mode == MessageSecurityMode.None
            : mode is MessageSecurityMode.Sign or MessageSecurityMode.SignAndEncrypt;
        if (!fitsPolicy)
            throw new UaException(StatusCode.BadSecurityModeRejected, $"Mode {mode} does not go with policy {policy}");

        var outgoing = ChunkProtection.None;
        var incoming = ChunkProtection.None;
        if (policy != SecurityPolicy.None)
        {
            if (localNonce is null || remoteNonce?.Length != policy.ChannelNonceLength)
            {
                throw new UaException(
                    StatusCode.BadNonceInvalid,
                    $"The peer's nonce has {remoteNonce?.Length ?? 0} bytes, not {policy.ChannelNonceLength}");
            }

            outgoing = new SymmetricProtection(policy, mode, localNonce, remoteNonce);
            incoming = new SymmetricProtection(policy, mode, remoteNonce, localNonce);
        }

        ChannelId = token.ChannelId;
        Mode = mode;
        var lifetime = TimeSpan.FromMilliseconds(Math.Max(1, token.RevisedLifetime));
        _tokens.Add(new SecurityToken(token.TokenId, _time.GetTimestamp(), lifetime, outgoing, incoming));
    }

    /// <summary>How much of a message's body one chunk carries.</summary>
    public int MaxBodySize(int chunkSize)
    {
        var protection = _tokens.IsEmpty ? ChunkProtection.None : _tokens.ForSending.Outgoing;
        return protection.Capacity(chunkSize - SymmetricHeaderLength) - SequenceHeaderLength;
    }

    /// <summary>Appends the chunks of one message to <paramref name="output"/>.</summary>
    public void Seal(
        MessageType type,
        uint requestId,
        ReadOnlySpan<byte> body,
        int chunkSize,
        UaWriter output,
        ChunkKind last = ChunkKind.Final)
    {
        var token = type == MessageType.Open ? null : _tokens.ForSending;
        using var localKey = token is null ? Security.Local?.OpenKey() : null;
        using var remoteKey = localKey is null ? null : SecurityPolicy.PublicKeyOf(Security.Remote!);
        var protection = token?.Outgoing ?? ChunkProtection.None;
        if (localKey is not null)
            protection = new AsymmetricProtection(Security.Policy, localKey, remoteKey!);
        do
        {
            var start = output.Length;
            new ChunkHeader(type, last, 0).Write(output);
            output.WriteUInt32(ChannelId);
            if (token is null)
                WriteAsymmetricHeader(output);
            else
                output.WriteUInt32(token.Id);

            var headerLength = output.Length - start;
            var capacity = protection.Capacity(chunkSize - headerLength) - SequenceHeaderLength;
            if (capacity <= 0)
            {
                throw new UaException(
                    StatusCode.BadTcpMessageTooLarge,
                    $"Our certificate chain does not fit the peer's buffer of {chunkSize} bytes");
            }

            var part = body[..Math.Min(capacity, body.Length)];
            body = body[part.Length..];
            if (!body.IsEmpty)
                output.Written.Span[start + ChunkHeader.SizeOffset - 1] = (byte)ChunkKind.Intermediate;
            LastSent = LastSent > WrapsAbove ? 1 : LastSent + 1;
            output.WriteUInt32(LastSent);
            output.WriteUInt32(requestId);
            output.WriteRaw(part);
            protection.Seal(output, start, headerLength);
        }
        while (!body.IsEmpty);
    }

    /// <summary>Checks a chunk and removes its security, in place. Any failure ends the channel.</summary>
    public Chunk Open(Memory<byte> chunk)
    {
        var header = ChunkHeader.Read(chunk.Span);
        if (header.Type is not (MessageType.Open or MessageType.Message or MessageType.Close))
        {
            throw new UaException(
                StatusCode.BadTcpMessageTypeInvalid, $"{header.Type} is out of place on an open connection");
        }

        var reader = new UaReader(chunk.Span[ChunkHeader.Length..]);
        var channelId = reader.ReadUInt32();
        var isOurs = _tokens.IsEmpty ? header.Type == MessageType.Open : channelId == ChannelId;
        if (!isOurs)
        {
            throw new UaException(
                StatusCode.BadTcpSecureChannelUnknown, $"Channel {channelId} is not open on this connection");
        }

        var plain = header.Type == MessageType.Open
            ? OpenAsymmetric(chunk, ref reader)
            : _tokens.ForReceiving(reader.ReadUInt32()).Incoming.Open(chunk, SymmetricHeaderLength);
        reader = new UaReader(plain.Span);
        var number = reader.ReadUInt32();
        if (_lastReceived is { } last && !Follows(number, last))
        {
            throw new UaException(
                StatusCode.BadSequenceNumberInvalid, $"Sequence number {number} does not follow {last}");
        }

        _lastReceived = number;
        return new(header.Type, header.Kind, reader.ReadUInt32(), plain[SequenceHeaderLength..]);
    }

    private static bool Follows(uint number, uint last) =>
        number == unchecked(last + 1) || (last >= WrapsAbove && number < WrapsToBelow);

    /// <summary>Part 6, 6.7.2.3.</summary>
    private void WriteAsymmetricHeader(UaWriter output)
    {
        output.WriteString(Security.Policy.Uri);
        output.WriteByteString(Security.Local?.Chain);
        output.WriteByteString(Security.Remote?.GetCertHash());
    }

    private Memory<byte> OpenAsymmetric(Memory<byte> chunk, ref UaReader reader)
    {
        var uri = reader.ReadString();
        var sender = reader.ReadByteString();
        var thumbprint = reader.ReadByteString();
        var headerLength = chunk.Length - reader.Rest.Length;
        var policy = _security?.Policy ?? SecurityPolicy.Current(uri);
        if (policy is null || policy.Uri != uri)
        {
            throw new UaException(
                StatusCode.BadSecurityPolicyRejected, $"Security policy {PeerText.Printable(uri)} is not offered");
        }

        // A renewal is judged again, so that a certificate revoked meanwhile ends its channel.
        var admitted = _admit?.Invoke(policy, sender);
        _security ??= admitted;
        if (Security is not { Local: { } local, Remote: { } remote })
            return ChunkProtection.None.Open(chunk, headerLength);

        if (!CertificateChain.Leaf(sender).SequenceEqual(remote.RawDataMemory.Span))
        {
            throw new UaException(
                StatusCode.BadSecurityChecksFailed,
                "The peer's certificate is not the one that the channel was opened with");
        }

        if (!local.Certificate.GetCertHash().AsSpan().SequenceEqual(thumbprint))
        {
            throw new UaException(
                StatusCode.BadCertificateInvalid, "The message is encrypted for another certificate than ours");
        }

        if (reader.Rest.Length > MaxAsymmetricLength)
        {
            throw new UaException(
                StatusCode.BadTcpMessageTooLarge,
                $"An OpenSecureChannel of {reader.Rest.Length} bytes exceeds the limit of {MaxAsymmetricLength}");
        }

        using var localKey = local.OpenKey();
        using var remoteKey = SecurityPolicy.PublicKeyOf(remote);
        return new AsymmetricProtection(policy, remoteKey, localKey).Open(chunk, headerLength);
    }
}
