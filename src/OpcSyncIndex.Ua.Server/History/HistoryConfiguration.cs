namespace OpcSyncIndex.Ua.Server;

/// <summary>A historized variable's "HA Configuration" object (Part 11, 5.2).</summary>
internal static class HistoryConfiguration
{
    /// <summary>The defaults of Part 13, 4.2.1.2.</summary>
    public static AggregateConfiguration Default { get; } =
        new() { TreatUncertainAsBad = true, PercentDataBad = 100, PercentDataGood = 100 };

    /// <summary>What a request asks for, if its percentages go together (Part 13, 4.2.1.2).</summary>
    public static AggregateConfiguration For(AggregateConfiguration asked)
    {
        const int All = 100;
        if (asked.UseServerCapabilitiesDefaults)
            return Default;

        // A client that has left both unset means neither.
        if (asked is { PercentDataGood: 0, PercentDataBad: 0 })
            (asked.PercentDataGood, asked.PercentDataBad) = (Default.PercentDataGood, Default.PercentDataBad);
        var isValid = Math.Max(asked.PercentDataGood, asked.PercentDataBad) <= All
            && asked.PercentDataGood >= All - asked.PercentDataBad;
        return isValid ? asked : throw new UaException(StatusCode.BadAggregateInvalidInputs);
    }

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
        "ServerTimestampSupported" => (Variant)true,
        nameof(Default.TreatUncertainAsBad) => (Variant)Default.TreatUncertainAsBad,
        nameof(Default.PercentDataBad) => (Variant)Default.PercentDataBad,
        nameof(Default.PercentDataGood) => (Variant)Default.PercentDataGood,
        nameof(Default.UseSlopedExtrapolation) => (Variant)Default.UseSlopedExtrapolation,
        _ => (Variant)false,
    };
}
