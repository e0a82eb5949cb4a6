using System.Globalization;

namespace OpcSyncIndex.Ua;

/// <summary>Identifies a node within one server (Part 3, 8.2). The default is the null NodeId.</summary>
public readonly struct NodeId : IEquatable<NodeId>
{
    public NodeId(uint number, ushort namespaceIndex = 0)
    {
        Number = number;
        NamespaceIndex = namespaceIndex;
    }

    public NodeId(string text, ushort namespaceIndex)
    {
        Identifier = text;
        NamespaceIndex = namespaceIndex;
    }

    public NodeId(Guid guid, ushort namespaceIndex)
    {
        Identifier = guid;
        NamespaceIndex = namespaceIndex;
    }

    public NodeId(byte[] opaque, ushort namespaceIndex)
    {
        Identifier = opaque;
        NamespaceIndex = namespaceIndex;
    }

    /// <summary>A string, a <see cref="Guid"/> or a byte array; null when it is <see cref="Number"/>.</summary>
    public object? Identifier { get; }

    public uint Number { get; }

    public ushort NamespaceIndex { get; init; }

    public bool IsNull => NamespaceIndex == 0 && Identifier switch
    {
        string text => text.Length == 0,
        byte[] opaque => opaque.Length == 0,
        Guid guid => guid == Guid.Empty,
        _ => Number == 0,
    };

    public static bool operator ==(NodeId left, NodeId right) => left.Equals(right);

    public static bool operator !=(NodeId left, NodeId right) => !left.Equals(right);

    public static NodeId Parse(string text) => TryParse(text, out var id)
        ? id
        : throw new FormatException($"'{text}' is not a NodeId such as i=2253 or ns=2;s=Bus4.MW.");

    /// <summary>Reads the text form of Part 6, 5.1.12.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out NodeId id)
    {
        id = default;
        ushort index = 0;
        if (text.StartsWith("ns="))
        {
            var end = text.IndexOf(';');
            if (end < 0 || !ushort.TryParse(text[3..end], NumberStyles.None, CultureInfo.InvariantCulture, out index))
                return false;
            text = text[(end + 1)..];
        }

        NodeId? parsed = text switch
        {
            ['i', '=', .. var rest]
                when uint.TryParse(rest, NumberStyles.None, CultureInfo.InvariantCulture, out var number) =>
                new NodeId(number, index),
            ['s', '=', _, ..] => new NodeId(text[2..].ToString(), index),
            ['g', '=', .. var rest] when Guid.TryParse(rest, out var guid) => new NodeId(guid, index),
            ['b', '=', .. var rest] when System.Buffers.Text.Base64.IsValid(rest) =>
                new NodeId(Convert.FromBase64String(rest.ToString()), index),
            _ => null,
        };
        id = parsed.GetValueOrDefault();
        return parsed.HasValue;
    }

    public bool Equals(NodeId other)
    {
        if (Number != other.Number || NamespaceIndex != other.NamespaceIndex)
            return false;
        if (Identifier is byte[] mine && other.Identifier is byte[] theirs)
            return mine.AsSpan().SequenceEqual(theirs);
        return Equals(Identifier, other.Identifier);
    }

    public override bool Equals(object? obj) => obj is NodeId other && Equals(other);

    public override int GetHashCode()
    {
        if (Identifier is not byte[] opaque)
            return HashCode.Combine(Number, NamespaceIndex, Identifier);
        var hash = new HashCode();
        hash.AddBytes(opaque);
        return hash.ToHashCode();
    }

    public override string ToString() => (NamespaceIndex == 0 ? "" : $"ns={NamespaceIndex};") + Identifier switch
    {
        string text => $"s={text}",
        Guid guid => $"g={guid}",
        byte[] opaque => $"b={Convert.ToBase64String(opaque)}",
        _ => $"i={Number}",
    };
}
