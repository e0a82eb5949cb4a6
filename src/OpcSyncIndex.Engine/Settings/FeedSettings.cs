using System.ComponentModel.DataAnnotations;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>
/// How a tag spells its number, if it gives it as text. It is never guessed: 1,250 can be read in two ways.
/// </summary>
public enum NumberAsText
{
    No,
    DecimalPoint,
    DecimalComma,
}

/// <summary>One of the tags whose sum is a substation's power.</summary>
public sealed record FeedSettings
{
    public const int MaxInSubstation = 32;

    /// <summary>Null for its substation's.</summary>
    public string? Source { get; init; }

    [Required]
    public string Node { get; init; } = "";

    public string? Field { get; init; }

    public NumberAsText NumberAsText { get; init; }

    [Range(-1e12, 1e12)]
    public double Scale { get; init; } = 1;

    [Range(-600.0, 600)]
    public double TimeOffsetSeconds { get; init; }
}
