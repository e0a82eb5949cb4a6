namespace OpcSyncIndex.Ua;

/// <summary>Part 3, 8.3.</summary>
public readonly record struct QualifiedName(string? Name, ushort NamespaceIndex = 0)
{
    public override string ToString() => NamespaceIndex == 0 ? Name ?? "" : $"{NamespaceIndex}:{Name}";
}

/// <summary>Part 3, 8.5.</summary>
public readonly record struct LocalizedText(string? Text, string? Locale = null)
{
    public override string ToString() => Text ?? "";
}
