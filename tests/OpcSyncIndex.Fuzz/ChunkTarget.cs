using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Fuzz;

/// <summary>Hello, chunks and their reassembly. The first byte chooses the security mode of a channel whose keys are agreed already.</summary>
internal sealed class ChunkTarget : Target
{
    private const int Budget = 1000;

    private static readonly MessageSecurityMode[] _modes = [MessageSecurityMode.None, MessageSecurityMode.Sign, MessageSecurityMode.SignAndEncrypt];

    public override IEnumerable<byte[]> Seeds => new byte[] { 0, 1, 2, 3, 6 }.Select(choice =>
    {
        using var bytes = new UaWriter();
        bytes.WriteByte(choice);
        bytes.WriteRaw("HELF"u8);
        bytes.WriteInt32(32);
        TransportLimits.Default.Write(bytes);
        bytes.WriteString(null);
        var (conversation, body) = (Keyed(choice), new byte[100]);
        conversation.Seal(MessageType.Open, 1, body.AsSpan(0, 10), 8192, bytes);
        conversation.Seal(MessageType.Message, 2, body, 96, bytes, ChunkKind.Intermediate);
        conversation.Seal(MessageType.Message, 3, body.AsSpan(0, 60), 96, bytes);
        conversation.Seal(MessageType.Message, 2, body.AsSpan(0, 8), 96, bytes, ChunkKind.Abort);
        conversation.Seal(MessageType.Close, 4, body.AsSpan(0, 8), 96, bytes);
        return bytes.Written.ToArray();
    });

    public override async Task<bool> FeedAsync(byte[] input)
    {
        var (budget, closed) = (new BufferBudget(Budget), false);
        using var connection = new UaTcpConnection(new Replay([.. input.Skip(1)]), new(8192, 8192, 400, 8));
        try
        {
            await connection.AcknowledgeAsync(CancellationToken.None);
            await foreach (var message in new SecureChannel(connection, Keyed(input[0]), TimeProvider.System, budget).ReceiveAsync(CancellationToken.None))
                closed |= message.Type == MessageType.Close;
        }
        catch (Exception error) when (error is UaException or EndOfStreamException)
        {
            // Every input ends in one of the two.
        }

        return budget.TryTake(Budget) ? closed : throw new InvalidOperationException("Buffers were not given back.");
    }

    /// <summary>With one nonce for both ends, a conversation can open what its twin seals.</summary>
    private static Conversation Keyed(byte choice)
    {
        var (mode, nonce) = (_modes[choice % _modes.Length], new byte[SecurityPolicy.NonceLength]);
        var conversation = Conversation.ForClient(new(mode == MessageSecurityMode.None ? SecurityPolicy.None : SecurityPolicy.Basic256Sha256), TimeProvider.System);
        conversation.AddToken(new() { ChannelId = 1, TokenId = 1, RevisedLifetime = 3_600_000 }, mode, nonce, nonce);
        return conversation;
    }

    private sealed class Replay(byte[] bytes) : MemoryStream(bytes)
    {
        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) => default;
    }
}
