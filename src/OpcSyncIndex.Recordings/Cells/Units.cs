namespace OpcSyncIndex.Recordings.Cells;

internal static class Units
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Others = new HashSet<string>(
        "var kvar mvar va kva mva v kv a ka hz % °c °f degc deg pu wh kwh mwh".Split(' '),
        StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    public static PowerUnit? Power(ReadOnlySpan<char> unit) => unit switch
    {
        "MW" or "mw" or "Mw" or "МВт" => PowerUnit.MW,
        "kW" or "KW" or "kw" or "Kw" or "кВт" => PowerUnit.KW,
        "W" or "w" => PowerUnit.W,
        "GW" or "gw" => PowerUnit.GW,
        _ => null,
    };

    /// <summary>A unit of something other than active power.</summary>
    public static bool IsOther(ReadOnlySpan<char> unit) => Others.Contains(unit);

    public static bool IsKnown(ReadOnlySpan<char> unit) => Power(unit) is not null || IsOther(unit);

    public static double ToMegawatts(double value, PowerUnit unit) => unit switch
    {
        PowerUnit.W => value / 1e6,
        PowerUnit.KW => value / 1e3,
        PowerUnit.GW => value * 1e3,
        _ => value,
    };
}
