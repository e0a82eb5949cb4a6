namespace OpcSyncIndex.Fuzz;

/// <summary>Code that reads bytes which others choose.</summary>
internal abstract class Target : IAsyncDisposable
{
    public abstract IEnumerable<byte[]> Seeds { get; }

    public static Target Named(string name) => name switch
    {
        "decoder" => new DecoderTarget(),
        "chunks" => new ChunkTarget(),
        "rsa" => new AsymmetricTarget(),
        "reverse" => new ReverseHelloTarget(),
        "structures" => new StructureTarget(),
        "services" => new ServiceTarget(),
        "certificate" => new CertificateTarget(),
        "nodeset" => new NodeSetTarget(),
        _ => throw new ArgumentException($"There is no target {name}.", nameof(name)),
    };

    /// <summary>Whether the input was accepted. A proper refusal is false; any exception is a find.</summary>
    public abstract Task<bool> FeedAsync(byte[] input);

    public virtual ValueTask DisposeAsync() => default;
}
