using System.Collections.Concurrent;

namespace OpcSyncIndex.Ua.Client;

/// <summary>
/// Turns the structures in a server's values into their fields. It asks for each type when it first meets it.
/// </summary>
public sealed class StructureDecoder
{
    /// <summary>The types that are remembered in one session.</summary>
    public const int MaxTypes = 10_000;

    // A type that was missing, or did not fit its values, may have been changed on the server since.
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<NodeId, (StructureLayout? Layout, long AskedAt)> _types = [];
    private readonly ClientSession _session;
    private readonly TimeProvider _time;

    internal StructureDecoder(ClientSession session, TimeProvider time)
    {
        _session = session;
        _time = time;
    }

    /// <summary>Whether the value may hold a structure that is still bytes.</summary>
    public static bool IsEncoded(in DataValue value) =>
        value.Value.Type is BuiltInType.ExtensionObject or BuiltInType.Variant;

    /// <summary>
    /// The value with a <see cref="DecodedStructure"/> for each structure whose type the server describes. A value that
    /// does not fit its type is Bad.
    /// </summary>
    /// <param name="variable">Whose value it is.</param>
    public async ValueTask<DataValue> DecodeAsync(NodeId variable, DataValue value, CancellationToken cancellation)
    {
        // Each round may uncover structures inside those of the last.
        for (var round = 0; ; round++)
        {
            var (decoded, inDoubt) = TryDecode(value);
            var due = round < StructureReader.MaxDepth ? inDoubt.Where(IsDue).ToList() : [];
            if (due.Count == 0)
                return decoded;
            foreach (var encoding in due)
                _types[encoding] = (await AskAsync(encoding, variable, cancellation), _time.GetTimestamp());
        }
    }

    private (DataValue Decoded, HashSet<NodeId> InDoubt) TryDecode(DataValue value)
    {
        var used = new HashSet<NodeId>();
        var reader = new StructureReader(encoding =>
        {
            used.Add(encoding);
            return _types.GetValueOrDefault(encoding).Layout;
        });
        try
        {
            return (value with { Value = reader.Decode(value.Value) }, reader.Unknown);
        }
        catch (UaException error)
        {
            return (value with { Value = default, Status = error.Status }, used);
        }
    }

    private bool IsDue(NodeId encoding) => _types.TryGetValue(encoding, out var known)
        ? _time.GetElapsedTime(known.AskedAt) > AskAgainAfter
        : _types.Count < MaxTypes;

    private async Task<StructureLayout?> AskAsync(NodeId encoding, NodeId variable, CancellationToken cancellation)
    {
        var nodes = new TypeNodes(_session, cancellation);
        try
        {
            return await new TypeDefinitions(nodes).LayoutOfAsync(encoding, variable)
                ?? await TypeDictionary.LayoutOfAsync(encoding, nodes);
        }
        catch (ServiceException)
        {
            // The tag is Bad, and the others flow.
            return null;
        }
    }
}
