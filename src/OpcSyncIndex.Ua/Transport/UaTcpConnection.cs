namespace OpcSyncIndex.Ua.Transport;

/// <summary>The peer ended the connection with an Error message (Part 6, 7.1.2.5).</summary>
public sealed class PeerErrorException(StatusCode status, string? reason) : UaException(status, Describe(reason))
{
    private static string Describe(string? reason) => string.IsNullOrEmpty(reason)
        ? "The peer closed the connection"
        : $"The peer closed the connection: {PeerText.Printable(reason)}";
}

/// <summary>
/// The OPC UA Connection Protocol (Part 6, 7.1): the handshake, and whole chunks over a stream that it owns.
/// </summary>
public sealed class UaTcpConnection(Stream stream, TransportLimits limits) : IDisposable
{
    private const int MaxUrlLength = 4096;
    private const int MaxReasonLength = 1000;

    // The smallest buffer holds any Hello, so a peer that only connects costs no more than that.
    private byte[] _buffer = new byte[TransportLimits.SmallestBuffer];

    /// <summary>Our limits; after the handshake, with the negotiated buffer sizes.</summary>
    public TransportLimits Local { get; private set; } = limits;

    public TransportLimits Remote { get; private set; } = limits;

    /// <summary>Comes before the handshake if the server has dialled (Part 6, 7.1.3).</summary>
    public Task WriteReverseHelloAsync(ReverseHello hello, CancellationToken cancellation) =>
        WriteAsync(MessageType.ReverseHello, hello.Write, cancellation);

    public async Task<ReverseHello> ReadReverseHelloAsync(CancellationToken cancellation) =>
        ReverseHello.Read((await ReadAsync(MessageType.ReverseHello, cancellation)).Span);

    /// <summary>The client's half of the handshake.</summary>
    public async Task HelloAsync(string endpointUrl, CancellationToken cancellation)
    {
        void WriteHello(UaWriter writer)
        {
            Local.Write(writer);
            writer.WriteString(endpointUrl);
        }

        await WriteAsync(MessageType.Hello, WriteHello, cancellation);
        var reader = new UaReader((await ReadAsync(MessageType.Acknowledge, cancellation)).Span);
        Remote = TransportLimits.Read(ref reader);
        Local = Local.FittedTo(Remote);
    }

    /// <summary>The server's half. Any URL will do: a forwarded port or an alias is no fault of the client.</summary>
    public async Task<string?> AcknowledgeAsync(CancellationToken cancellation)
    {
        var reader = new UaReader((await ReadAsync(MessageType.Hello, cancellation)).Span);
        Remote = TransportLimits.Read(ref reader);
        var url = reader.ReadString();
        if (url?.Length > MaxUrlLength)
        {
            throw new UaException(
                StatusCode.BadTcpEndpointUrlInvalid, $"The endpoint URL is longer than {MaxUrlLength} bytes");
        }

        Local = Local.FittedTo(Remote);
        await WriteAsync(MessageType.Acknowledge, Local.Write, cancellation);
        return url;
    }

    /// <summary>The next chunk with its header, in a buffer that the next read overwrites.</summary>
    public async ValueTask<Memory<byte>> ReadChunkAsync(CancellationToken cancellation)
    {
        await stream.ReadExactlyAsync(_buffer.AsMemory(0, ChunkHeader.Length), cancellation);
        var header = ChunkHeader.Read(_buffer);
        if (!Enum.IsDefined(header.Type) || !Enum.IsDefined(header.Kind) || header.Size < ChunkHeader.Length)
            throw new UaException(StatusCode.BadTcpMessageTypeInvalid, "The peer does not speak OPC UA over TCP");
        if (header.Size > Local.ReceiveBufferSize)
        {
            throw new UaException(
                StatusCode.BadTcpMessageTooLarge,
                $"A chunk of {header.Size} bytes exceeds the buffer of {Local.ReceiveBufferSize}");
        }

        if (header.Size > _buffer.Length)
            Array.Resize(ref _buffer, (int)Local.ReceiveBufferSize);

        var chunk = _buffer.AsMemory(0, (int)header.Size);
        await stream.ReadExactlyAsync(chunk[ChunkHeader.Length..], cancellation);
        if (header.Type != MessageType.Error)
            return chunk;
        var reader = new UaReader(chunk.Span[ChunkHeader.Length..]);
        throw new PeerErrorException(reader.ReadStatusCode(), reader.Rest.IsEmpty ? null : reader.ReadString());
    }

    public ValueTask WriteChunksAsync(ReadOnlyMemory<byte> chunks, CancellationToken cancellation) =>
        stream.WriteAsync(chunks, cancellation);

    /// <summary>Part 6, 7.1.2.5. The connection is of no use afterwards.</summary>
    public Task WriteErrorAsync(StatusCode status, string reason, CancellationToken cancellation)
    {
        void WriteError(UaWriter writer)
        {
            writer.WriteStatusCode(status);
            writer.WriteString(PeerText.Printable(reason, MaxReasonLength));
        }

        return WriteAsync(MessageType.Error, WriteError, cancellation);
    }

    public void Dispose() => stream.Dispose();

    private async Task<Memory<byte>> ReadAsync(MessageType expected, CancellationToken cancellation)
    {
        var chunk = await ReadChunkAsync(cancellation);
        var type = ChunkHeader.Read(chunk.Span).Type;
        if (type != expected)
            throw new UaException(StatusCode.BadTcpMessageTypeInvalid, $"Expected {expected}, not {type}");
        return chunk[ChunkHeader.Length..];
    }

    private async Task WriteAsync(MessageType type, Action<UaWriter> writeBody, CancellationToken cancellation)
    {
        using var writer = new UaWriter();
        new ChunkHeader(type, ChunkKind.Final, 0).Write(writer);
        writeBody(writer);
        writer.PatchInt32(ChunkHeader.SizeOffset, writer.Length);
        await stream.WriteAsync(writer.Written, cancellation);
    }
}
