namespace OpcSyncIndex.Recordings;

internal static class Limits
{
    public const int Substations = 1_000;

    /// <summary>Tags in a file, chosen or not.</summary>
    public const int Tags = 100_000;

    public const int Columns = 16_384;
    public const int NameLength = 512;

    /// <summary>Lines that one quoted cell may span; more is taken for a stray quotation mark.</summary>
    public const int LinesInRow = 20;

    /// <summary>Samples sorted in a temporary file, at 24 bytes each, when a file is not in time order.</summary>
    public const int UnsortedSamples = 50_000_000;

    /// <summary>A row group of a Parquet file is unpacked whole.</summary>
    public const int ParquetGroupValues = 100_000_000;

    public const long Scans = 100_000_000;
    public const int QualityCodes = 1_000;

    /// <summary>Bytes copied to a temporary file from a pipe or out of a gzip file.</summary>
    public const long SpooledBytes = 16L << 30;

    public static readonly TimeSpan ShortestPeriod = TimeSpan.FromSeconds(0.01);
    public static readonly TimeSpan LongestPeriod = TimeSpan.FromSeconds(60);
}
