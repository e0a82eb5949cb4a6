using System.Text;

namespace OpcSyncIndex.Recordings;

public enum DateOrder { Dmy, Mdy, Ymd }

public enum DecimalMark { Point, Comma }

public enum PowerUnit { W, KW, MW, GW }

/// <summary>What an empty cell beside a time means: no good value, or no change since the last one.</summary>
public enum EmptyCells { Bad, Hold }

/// <summary>Settles what a file leaves open. Whatever is not given is worked out from the file.</summary>
public sealed record RecordingOptions
{
    /// <summary>The zone of times that name none; UTC if null.</summary>
    public TimeZoneInfo? TimeZone { get; init; }

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public Encoding? Encoding { get; init; }

    public string? Sheet { get; init; }

    /// <summary>The substations to read, by name or by a pattern with * and ?; all if empty.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    public string? TimeColumn { get; init; }

    /// <summary>One header, or several with commas between.</summary>
    public string? TagColumn { get; init; }

    public string? ValueColumn { get; init; }

    /// <summary>The cells of a quality column that mark a good sample.</summary>
    public IReadOnlyList<string> GoodQualities { get; init; } = [];

    /// <summary>The unit of values that name none.</summary>
    public PowerUnit Unit { get; init; } = PowerUnit.MW;

    /// <summary>Whether the user named <see cref="Unit"/>, so that the summary does not call it assumed.</summary>
    public bool IsUnitGiven { get; init; }

    /// <summary>Factors by substation, applied after the unit.</summary>
    public IReadOnlyDictionary<string, double> Scales { get; init; } = new Dictionary<string, double>();

    /// <summary>What to add to a substation's times, for a clock that is off.</summary>
    public IReadOnlyDictionary<string, TimeSpan> TimeOffsets { get; init; } = new Dictionary<string, TimeSpan>();

    public TimeSpan? ScanPeriod { get; init; }

    /// <summary>Scans before this time, in UTC, are left out.</summary>
    public DateTime? From { get; init; }

    /// <summary>Scans from this time on are left out.</summary>
    public DateTime? To { get; init; }

    /// <summary>
    /// Gives the loads, all at once, the names that they are to have. A load that gets null is left out.
    /// </summary>
    public Func<IReadOnlyList<string>, IReadOnlyList<string?>> Rename { get; init; } = names => names;

    public bool AllowsOneSubstation { get; init; }

    public EmptyCells? EmptyCells { get; init; }

    /// <summary>Accepts runs of repeated stamps whose values differ; the last value counts.</summary>
    public bool KeepLast { get; init; }
}
