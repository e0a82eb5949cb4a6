namespace OpcSyncIndex.Ua.Server;

/// <summary>A historized variable's "HA Configuration" object (Part 11, 5.2).</summary>
internal static class HistoryConfiguration
{
    /// <summary>The defaults of Part 13, 4.2.1.2.</summary>
    public static AggregateConfiguration Default { get; } =
        new() { TreatUncertainAsBad = true, PercentDataBad = 100, PercentDataGood = 100 };

    public static void AddTo(Variable variable)
    {
        const string Name = "HA Configuration";
        variable.Space.AddObject(
            variable,
            ReferenceTypeIds.HasHistoricalConfiguration,
            AddressSpace.MemberId(variable, Name),
            new QualifiedName(Name),
            ObjectTypeIds.HistoricalDataConfigurationType,
            member => (member as Variable)?.Set(SettingOf(variable, member.Name)));
    }

    private static Variant SettingOf(Variable variable, string name) => name switch
    {
        "Stepped" => (Variant)variable.History!.IsStepped,
        nameof(Default.TreatUncertainAsBad) => (Variant)Default.TreatUncertainAsBad,
        nameof(Default.PercentDataBad) => (Variant)Default.PercentDataBad,
        nameof(Default.PercentDataGood) => (Variant)Default.PercentDataGood,
        nameof(Default.UseSlopedExtrapolation) => (Variant)Default.UseSlopedExtrapolation,
        _ => (Variant)false,
    };
}
