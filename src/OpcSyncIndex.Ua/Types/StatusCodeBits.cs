namespace OpcSyncIndex.Ua;

/// <summary>The fields of a StatusCode (Part 4, 7.39.1).</summary>
public static class StatusCodeBits
{
    /// <summary>The info type that gives meaning to the overflow and historian bits.</summary>
    public const StatusCode DataValueInfo = (StatusCode)0x0400;
    public const StatusCode Overflow = DataValueInfo | (StatusCode)0x0080;
    public const StatusCode Calculated = DataValueInfo | (StatusCode)0x0001;
    public const StatusCode Interpolated = DataValueInfo | (StatusCode)0x0002;
    public const StatusCode Partial = DataValueInfo | (StatusCode)0x0004;
    public const StatusCode MultipleValues = DataValueInfo | (StatusCode)0x0010;

    extension(StatusCode status)
    {
        public bool IsGood => (uint)status >> 30 == 0;

        public bool IsUncertain => (uint)status >> 30 == 1;

        public bool IsBad => (uint)status >> 31 == 1;

        public bool HasOverflow => (status & Overflow) == Overflow;

        /// <summary>The code without its info bits, for comparing with a named one.</summary>
        public StatusCode Code => status & (StatusCode)0xFFFF0000;

        public string Name => Enum.GetName(status.Code) ?? $"0x{(uint)status:X8}";
    }
}
