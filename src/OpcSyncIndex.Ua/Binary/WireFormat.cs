namespace OpcSyncIndex.Ua;

/// <summary>Part 6, 5.2.2.9 and 5.2.2.10.</summary>
[Flags]
internal enum NodeIdEncoding : byte
{
    TwoByte = 0, FourByte = 1, Numeric = 2, String = 3, Guid = 4, ByteString = 5,
    ServerIndex = 0x40, NamespaceUri = 0x80,
}

/// <summary>Part 6, 5.2.2.17.</summary>
[Flags]
internal enum DataValueFields : byte
{
    None = 0, Value = 1, Status = 2, SourceTimestamp = 4, ServerTimestamp = 8, SourcePicoseconds = 0x10, ServerPicoseconds = 0x20,
}

/// <summary>Part 6, 5.2.2.15.</summary>
internal enum BodyEncoding : byte
{
    None, Binary, Xml,
}

internal static class WireFormat
{
    // Variant, Part 6, 5.2.2.16.
    public const byte TypeMask = 0x3F, HasDimensions = 0x40, IsArray = 0x80;

    // LocalizedText, Part 6, 5.2.2.14.
    public const byte HasLocale = 1, HasText = 2;

    /// <summary>DateTime counts 100 ns from the year 1601 (Part 6, 5.2.2.5).</summary>
    public static readonly long EpochTicks = new DateTime(1601, 1, 1).Ticks;

    public static readonly long LatestTicks = new DateTime(9999, 12, 31, 23, 59, 59).Ticks;
}
