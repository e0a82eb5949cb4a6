namespace OpcSyncIndex.Ua;

/// <summary>What one message may make the decoder allocate.</summary>
public static class DecodingLimits
{
    public const int MaxStringLength = 1 << 20;
    public const int MaxArrayLength = 100_000;

    /// <summary>All arrays of a message together. One byte on the wire can stand for fifty in memory.</summary>
    public const int MaxElements = 400_000;

    /// <summary>Variants and ExtensionObjects together; Part 6, 5.1.8 asks for at least 100.</summary>
    public const int MaxDepth = 100;

    /// <summary>Part 6, 5.2.2.12 asks for at least 4 and at most 10.</summary>
    public const int MaxDiagnosticDepth = 10;
}
