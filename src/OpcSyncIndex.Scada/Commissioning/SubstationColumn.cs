namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>A column of a tag list that gives the substation's key of the same name.</summary>
/// <param name="OtherHeading">A further heading that it may have, in lower case and without spaces.</param>
internal sealed record SubstationColumn(string Key, string OtherHeading)
{
    public static IReadOnlyList<SubstationColumn> All { get; } =
    [
        new("Region", "regionname") { LongestText = 100 },
        new("SwingLimitMw", "swinglimit") { IsPositive = true },
        new("RampLimitMw", "ramplimit") { IsPositive = true },
        new("MinMw", "minimummw"),
        new("MaxMw", "maximummw"),
        new("TimeOffsetSeconds", "timeoffsets"),
        new("FrozenSeconds", "frozens"),
        new("Contact", "contacts") { LongestText = 200 },
    ];

    /// <summary>Null for a column of numbers.</summary>
    public int? LongestText { get; init; }

    public bool IsPositive { get; init; }

    public string[] Headings => [Key.ToLowerInvariant(), OtherHeading];
}
