namespace OpcSyncIndex.Engine.Settings;

/// <param name="Key">Such as <c>Groups[0].Substations[2].Node</c>; empty for a fault of the whole file.</param>
public sealed record SettingFault(string Key, string Message)
{
    public override string ToString() => Key.Length == 0 ? Message : $"{Key}: {Message}";
}

/// <summary>All that is wrong with a configuration.</summary>
public sealed class SettingsException(string file, IReadOnlyList<SettingFault> faults)
    : Exception(Describe(file, faults))
{
    private const int MostShown = 100;

    public IReadOnlyList<SettingFault> Faults => faults;

    private static string Describe(string file, IReadOnlyList<SettingFault> faults) => faults is [var only]
        ? $"{file}: {only}"
        : $"{file} has {faults.Count} faults{(faults.Count > MostShown ? $"; these are the first {MostShown}" : "")}:"
            + string.Concat(faults.Take(MostShown).Select(fault => $"{Environment.NewLine}  {fault}"));
}
