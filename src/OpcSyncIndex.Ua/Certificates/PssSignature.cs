using System.Buffers.Binary;
using System.Formats.Asn1;
using System.Numerics;
using System.Security.Cryptography;

namespace OpcSyncIndex.Ua.Certificates;

/// <summary>
/// An RSA-PSS signature's own parameters (RFC 4055, 3.1). The framework verifies only a salt as long as the hash, while
/// OpenSSL by default makes it as long as it can. Nothing secret is handled here.
/// </summary>
internal sealed record PssSignature(HashAlgorithmName Hash, HashAlgorithmName MaskHash, int SaltLength)
{
    private const int UsualSaltLength = 20;
    private const int ZerosBeforeHash = 8;
    private const byte Trailer = 0xBC;

    /// <param name="algorithm">An AlgorithmIdentifier, after its object identifier.</param>
    public static PssSignature Read(AsnReader algorithm)
    {
        var parameters = algorithm.ReadSequence();
        var hash = HashIn(Field(0));
        var mask = Field(1)?.ReadSequence();
        mask?.ReadObjectIdentifier();
        var maskHash = HashIn(mask);
        var saltLength = UsualSaltLength;
        if (Field(2) is { } salt && (!salt.TryReadInt32(out saltLength) || saltLength < 0))
            throw new AsnContentException();
        return new PssSignature(hash, maskHash, saltLength);

        AsnReader? Field(int number)
        {
            var tag = new Asn1Tag(TagClass.ContextSpecific, number, isConstructed: true);
            return parameters.HasData && parameters.PeekTag() == tag ? parameters.ReadSequence(tag) : null;
        }

        static HashAlgorithmName HashIn(AsnReader? field) => field is null
            ? HashAlgorithmName.SHA1
            : HashAlgorithmName.FromOid(field.ReadSequence().ReadObjectIdentifier());
    }

    /// <summary>RFC 8017, 8.1.2 and 9.1.2.</summary>
    public bool Verify(RSA key, ReadOnlySpan<byte> content, byte[] signature)
    {
        var parameters = key.ExportParameters(includePrivateParameters: false);
        var modulus = NumberOf(parameters.Modulus);
        var bits = (int)modulus.GetBitLength() - 1;
        var opened = BigInteger.ModPow(NumberOf(signature), NumberOf(parameters.Exponent), modulus);
        if (NumberOf(signature) >= modulus || opened.GetBitLength() > bits)
            return false;

        var encoded = new byte[(bits + 7) / 8];
        opened.ToByteArray(isUnsigned: true, isBigEndian: true)
            .CopyTo(encoded, encoded.Length - opened.GetByteCount(isUnsigned: true));
        var digest = CryptographicOperations.HashData(Hash, content);
        var blockLength = encoded.Length - digest.Length - 1;
        if (blockLength <= SaltLength || encoded[^1] != Trailer)
            return false;

        var block = encoded[..blockLength];
        var signed = encoded[blockLength..^1];
        Unmask(block, signed);
        block[0] &= (byte)(0xFF >> ((8 * encoded.Length) - bits));
        var separator = blockLength - SaltLength - 1;
        if (block.AsSpan(0, separator).ContainsAnyExcept((byte)0) || block[separator] != 1)
            return false;

        byte[] salted = [.. new byte[ZerosBeforeHash], .. digest, .. block[(separator + 1)..]];
        return CryptographicOperations.HashData(Hash, salted).AsSpan().SequenceEqual(signed);
    }

    private static BigInteger NumberOf(byte[]? bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    /// <summary>MGF1 (RFC 8017, B.2.1).</summary>
    private void Unmask(byte[] block, byte[] seed)
    {
        byte[] input = [.. seed, 0, 0, 0, 0];
        for (int done = 0, counter = 0; done < block.Length; counter++)
        {
            BinaryPrimitives.WriteInt32BigEndian(input.AsSpan(seed.Length), counter);
            foreach (var mask in CryptographicOperations.HashData(MaskHash, input).Take(block.Length - done))
                block[done++] ^= mask;
        }
    }
}
