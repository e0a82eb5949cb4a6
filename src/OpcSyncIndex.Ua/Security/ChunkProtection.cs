using System.Security.Cryptography;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Security;

/// <summary>
/// Pads, signs and encrypts the chunks that go one way (Part 6, 6.7.2.5). This base class does none of it, as policy
/// None.
/// </summary>
internal class ChunkProtection
{
    public static ChunkProtection None { get; } = new();

    protected int SignatureSize { get; init; }

    protected bool Encrypts { get; init; }

    protected int PlainBlockSize { get; init; } = 1;

    protected int CipherBlockSize { get; init; } = 1;

    /// <summary>The padding's size takes a second byte when the encrypting key is longer than 2048 bits.</summary>
    private int PaddingSizeBytes
    {
        get
        {
            if (!Encrypts)
                return 0;
            return CipherBlockSize > 256 ? 2 : 1;
        }
    }

    /// <summary>How many bytes of sequence header and body fit in the room that the headers leave.</summary>
    public int Capacity(int room) => room / CipherBlockSize * PlainBlockSize - SignatureSize - PaddingSizeBytes;

    /// <summary>Finishes the chunk that starts at <paramref name="start"/> and ends the output.</summary>
    public void Seal(UaWriter output, int start, int headerLength)
    {
        var plainStart = start + headerLength;
        if (Encrypts)
        {
            var unpadded = output.Length - plainStart + PaddingSizeBytes + SignatureSize;
            var padding = (PlainBlockSize - unpadded % PlainBlockSize) % PlainBlockSize;
            output.Append(1 + padding).Fill((byte)padding);
            if (PaddingSizeBytes == 2)
                output.WriteByte((byte)(padding >> 8));
        }

        // The signature covers the header, which must already hold the size after encryption.
        var plainLength = output.Length - plainStart + SignatureSize;
        var cipherLength = plainLength / PlainBlockSize * CipherBlockSize;
        output.PatchInt32(start + ChunkHeader.SizeOffset, headerLength + cipherLength);
        output.Append(SignatureSize + cipherLength - plainLength);
        var chunk = output.Written.Span[start..];
        var signed = headerLength + plainLength - SignatureSize;
        Sign(chunk[..signed], chunk.Slice(signed, SignatureSize));
        if (Encrypts)
            Encrypt(chunk[headerLength..], plainLength);
    }

    /// <summary>Decrypts and verifies in place. Returns the sequence header and the body.</summary>
    public Memory<byte> Open(Memory<byte> chunk, int headerLength)
    {
        var bytes = chunk.Span;
        var end = bytes.Length;
        try
        {
            if (Encrypts)
            {
                if ((end - headerLength) % CipherBlockSize != 0)
                    throw Tampered();
                end = headerLength + Decrypt(bytes[headerLength..]);
            }

            end -= SignatureSize;
            if (end < headerLength + PaddingSizeBytes || !Verify(bytes[..end], bytes.Slice(end, SignatureSize)))
                throw Tampered();
        }
        catch (CryptographicException)
        {
            throw Tampered();
        }

        if (Encrypts)
        {
            var high = PaddingSizeBytes == 2 ? bytes[--end] : 0;
            var low = bytes[end - 1];
            var padded = end;
            end -= 1 + (high << 8 | low);
            if (end < headerLength || bytes[end..padded].ContainsAnyExcept(low))
                throw Tampered();
        }

        return chunk[headerLength..end];
    }

    protected virtual void Sign(ReadOnlySpan<byte> data, Span<byte> signature)
    {
    }

    protected virtual bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) => true;

    /// <summary>Replaces the first <paramref name="plainLength"/> bytes with cipher text that fills the span.</summary>
    protected virtual void Encrypt(Span<byte> text, int plainLength)
    {
    }

    /// <summary>Replaces cipher text with plain text, and returns its length.</summary>
    protected virtual int Decrypt(Span<byte> text) => text.Length;

    // One answer for every cause, so that it is no oracle.
    private static UaException Tampered() =>
        new(StatusCode.BadSecurityChecksFailed, "A chunk failed decryption or its signature");
}

/// <summary>For OpenSecureChannel, which is encrypted in Sign mode too (Part 6, 6.7.4).</summary>
internal sealed class AsymmetricProtection : ChunkProtection
{
    private readonly SecurityPolicy _policy;
    private readonly RSA _sender;
    private readonly RSA _receiver;

    public AsymmetricProtection(SecurityPolicy policy, RSA sender, RSA receiver)
    {
        _policy = policy;
        _sender = sender;
        _receiver = receiver;
        SignatureSize = SecurityPolicy.CipherBlockSize(sender);
        Encrypts = true;
        PlainBlockSize = policy.PlainBlockSize(receiver);
        CipherBlockSize = SecurityPolicy.CipherBlockSize(receiver);
    }

    protected override void Sign(ReadOnlySpan<byte> data, Span<byte> signature) =>
        _policy.Sign(_sender, data).CopyTo(signature);

    protected override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature) =>
        _policy.Verify(_sender, data, signature);

    protected override void Encrypt(Span<byte> text, int plainLength) =>
        _policy.Encrypt(_receiver, text[..plainLength]).CopyTo(text);

    protected override int Decrypt(Span<byte> text)
    {
        var plain = _policy.Decrypt(_receiver, text);
        plain.CopyTo(text);
        return plain.Length;
    }
}

/// <summary>HMAC and AES-CBC, with the keys that one end sends under (Part 6, 6.7.5).</summary>
internal sealed class SymmetricProtection : ChunkProtection
{
    private const int AesBlockSize = 16;

    private readonly HashAlgorithmName _hash;
    private readonly byte[] _signingKey;
    private readonly byte[] _vector;
    private readonly Aes _aes = Aes.Create();

    public SymmetricProtection(
        SecurityPolicy policy, MessageSecurityMode mode, byte[] senderNonce, byte[] receiverNonce)
    {
        _hash = policy.Hash;
        SignatureSize = policy.HashLength;
        Encrypts = mode == MessageSecurityMode.SignAndEncrypt;
        PlainBlockSize = CipherBlockSize = Encrypts ? AesBlockSize : 1;

        var length = policy.SigningKeyLength + policy.AesKeyLength + AesBlockSize;
        var keys = DeriveKeys(secret: receiverNonce, seed: senderNonce, length);
        _signingKey = keys[..policy.SigningKeyLength];
        _aes.Key = keys[policy.SigningKeyLength..^AesBlockSize];
        _vector = keys[^AesBlockSize..];
    }

    protected override void Sign(ReadOnlySpan<byte> data, Span<byte> signature) =>
        CryptographicOperations.HmacData(_hash, _signingKey, data, signature);

    protected override bool Verify(ReadOnlySpan<byte> data, ReadOnlySpan<byte> signature)
    {
        Span<byte> expected = stackalloc byte[SignatureSize];
        Sign(data, expected);
        return CryptographicOperations.FixedTimeEquals(expected, signature);
    }

    protected override void Encrypt(Span<byte> text, int plainLength) =>
        _aes.EncryptCbc(text, _vector, text, PaddingMode.None);

    protected override int Decrypt(Span<byte> text) => _aes.DecryptCbc(text, _vector, text, PaddingMode.None);

    /// <summary>P_hash of RFC 5246, section 5.</summary>
    private byte[] DeriveKeys(byte[] secret, byte[] seed, int length)
    {
        var output = new List<byte>();
        var chained = seed;
        while (output.Count < length)
        {
            chained = CryptographicOperations.HmacData(_hash, secret, chained);
            output.AddRange(CryptographicOperations.HmacData(_hash, secret, (byte[])[.. chained, .. seed]));
        }

        return [.. output[..length]];
    }
}
