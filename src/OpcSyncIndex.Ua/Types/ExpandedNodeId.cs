namespace OpcSyncIndex.Ua;

/// <summary>A NodeId whose namespace may be named by URI, and so outlasts a reordered table (Part 4, 7.16).</summary>
public readonly record struct ExpandedNodeId(NodeId NodeId, string? NamespaceUri = null, uint ServerIndex = 0)
{
    public static implicit operator ExpandedNodeId(NodeId id) => new(id);

    /// <summary>Reads <c>nsu=URI;s=Name</c> or a plain NodeId (Part 6, 5.1.12).</summary>
    public static bool TryParse(string text, out ExpandedNodeId id)
    {
        string? uri = null;
        if (text.StartsWith("nsu=", StringComparison.Ordinal) && text.IndexOf(';') is var end and > 4)
        {
            // Only the two reserved characters are unescaped: servers do publish URIs that hold "%20".
            uri = text[4..end].Replace("%3B", ";", StringComparison.OrdinalIgnoreCase).Replace("%25", "%");
            text = text[(end + 1)..];
        }

        var valid = NodeId.TryParse(text, out var local) && (uri is null || local.NamespaceIndex == 0);
        id = valid ? new(local, uri) : default;
        return valid;
    }

    /// <summary>The id on a server with this NamespaceArray, or null if the server lacks the namespace.</summary>
    public NodeId? Resolve(IReadOnlyList<string?> namespaces)
    {
        if (NamespaceUri is null)
            return NodeId;
        for (var index = 0; index < Math.Min(namespaces.Count, ushort.MaxValue); index++)
        {
            if (namespaces[index] == NamespaceUri)
                return NodeId with { NamespaceIndex = (ushort)index };
        }

        return null;
    }

    public override string ToString()
    {
        var server = ServerIndex == 0 ? "" : $"svr={ServerIndex};";
        if (NamespaceUri is null)
            return server + NodeId.ToString();
        var uri = NamespaceUri.Replace("%", "%25").Replace(";", "%3B");
        return $"{server}nsu={uri};{NodeId with { NamespaceIndex = 0 }}";
    }
}
