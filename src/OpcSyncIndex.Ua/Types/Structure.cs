namespace OpcSyncIndex.Ua;

/// <summary>What an ExtensionObject or a message holds.</summary>
public interface IStructure
{
    NodeId EncodingId { get; }

    void Encode(UaWriter writer);
}

public interface IStructure<out TSelf> : IStructure
    where TSelf : IStructure<TSelf>
{
    static abstract TSelf Decode(ref UaReader reader);
}

public interface IServiceRequest : IStructure
{
    RequestHeader RequestHeader { get; set; }
}

public interface IServiceRequest<TResponse> : IServiceRequest
    where TResponse : IServiceResponse;

public interface IServiceResponse : IStructure
{
    ResponseHeader ResponseHeader { get; set; }
}

/// <summary>A structure kept as its bytes: one of a type that we do not know, or one encoded ahead of time.</summary>
public sealed class EncodedStructure(NodeId encodingId, byte[] body, bool isXml = false) : IStructure
{
    public NodeId EncodingId { get; } = encodingId;

    public ReadOnlyMemory<byte> Body { get; } = body;

    public bool IsXml { get; } = isXml;

    public void Encode(UaWriter writer) => writer.WriteRaw(Body.Span);

    public override bool Equals(object? obj) =>
        obj is EncodedStructure other && EncodingId == other.EncodingId && Body.Span.SequenceEqual(other.Body.Span);

    public override int GetHashCode() => HashCode.Combine(EncodingId, Body.Length);
}

/// <summary>A request for a service that we have no type for. Its header is enough to refuse it.</summary>
public sealed class UnknownRequest(NodeId encodingId, RequestHeader header) : IServiceRequest
{
    public NodeId EncodingId { get; } = encodingId;

    public RequestHeader RequestHeader { get; set; } = header;

    public void Encode(UaWriter writer) => RequestHeader.Encode(writer);
}
