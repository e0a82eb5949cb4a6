using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Fuzz;

/// <summary>
/// The RSA layer of OpenSecureChannel. A change to a sealed chunk never gets past its signature, so most inputs are plain
/// text, padding included, which is sealed as a trusted but broken peer would. The first byte chooses that, the policy and the key.
/// </summary>
internal sealed class AsymmetricTarget : Target
{
    private static readonly SecurityPolicy[] Policies = [.. SecurityPolicy.Secure, .. SecurityPolicy.Deprecated];

    // Above 2,048 bits, the padding's size takes a second byte.
    private static readonly Identity[] Receivers = [Make(2048), Make(3072)];
    private static readonly Identity Sender = Make(2048);

    public override IEnumerable<byte[]> Seeds =>
        Enumerable.Range(0, 30).Select(number => new Choice((byte)number)).Select(choice => (byte[])[choice.Number, .. SeedOf(choice)]);

    public override Task<bool> FeedAsync(byte[] input)
    {
        if (input.Length == 0)
            return Task.FromResult(false);

        var choice = new Choice(input[0]);
        var chunk = choice.IsSealed ? input[1..] : Seal(choice, input[1..]);
        var receiver = Conversation.ForClient(new(choice.Policy, choice.Receiver, Sender.Certificate), TimeProvider.System);
        try
        {
            var opened = receiver.Open(chunk);
            if (choice.IsSealed && !opened.Body.Span.SequenceEqual(new byte[20]))
                throw new InvalidOperationException("A changed chunk was accepted.");
            return Task.FromResult(true);
        }
        catch (UaException)
        {
            return Task.FromResult(false);
        }
    }

    private static Identity Make(int keySize)
    {
        using var key = RSA.Create(keySize);
        var request = new CertificateRequest("CN=Peer", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        return new([request.CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddYears(100))], key);
    }

    /// <summary>A sequence header, a body of 20 zeros, and three bytes of padding.</summary>
    private static byte[] SeedOf(Choice choice)
    {
        byte[] plain = [1, 0, 0, 0, 1, 0, 0, 0, .. new byte[20], 3, 3, 3, 3];
        if (choice.Receiver != Receivers[0])
            plain = [.. plain, 0];
        return choice.IsSealed ? Seal(choice, plain) : plain;
    }

    /// <summary>Part 6, 6.7.2. The last block may be short, as RSA allows.</summary>
    private static byte[] Seal(Choice choice, byte[] plain)
    {
        using var senderKey = Sender.OpenKey();
        using var receiverKey = SecurityPolicy.PublicKeyOf(choice.Receiver.Certificate);
        using var header = new UaWriter();
        new ChunkHeader(MessageType.Open, ChunkKind.Final, 0).Write(header);
        header.WriteUInt32(0);
        header.WriteString(choice.Policy.Uri);
        header.WriteByteString(Sender.Chain);
        header.WriteByteString(choice.Receiver.Certificate.GetCertHash());

        var blocks = Math.Ceiling((double)(plain.Length + SecurityPolicy.CipherBlockSize(senderKey)) / choice.Policy.PlainBlockSize(receiverKey));
        header.PatchInt32(ChunkHeader.SizeOffset, header.Length + ((int)blocks * SecurityPolicy.CipherBlockSize(receiverKey)));
        var signature = choice.Policy.Sign(senderKey, [.. header.Written.Span, .. plain]);
        return [.. header.Written.Span, .. choice.Policy.Encrypt(receiverKey, [.. plain, .. signature])];
    }

    private readonly record struct Choice(byte Number)
    {
        public SecurityPolicy Policy => Policies[Number % Policies.Length];

        public Identity Receiver => Receivers[Number % Receivers.Length];

        public bool IsSealed => Number % 3 == 0;
    }
}
