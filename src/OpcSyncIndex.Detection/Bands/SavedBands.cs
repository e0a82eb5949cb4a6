namespace OpcSyncIndex.Detection;

/// <summary>The bands in a saved state. One that has since been edited or removed is read and dropped.</summary>
internal static class SavedBands
{
    public static void Transfer(
        StateCodec state, BandReading[] readings, ViolationLedger violations, double scanSeconds, int loads)
    {
        var count = state.Count(readings.Length, FrequencyBand.MostInGroup);
        for (var saved = 0; saved < count; saved++)
        {
            var band = Transfer(state, state.IsLoading ? new FrequencyBand() : readings[saved].Band);
            if (band.Faults(scanSeconds).Any())
                throw new InvalidDataException("A band is out of bounds.");
            var position = Array.FindIndex(readings, reading => reading.Band with { LimitMw = null } == band);
            var reading = position < 0 ? new BandReading(band, scanSeconds, loads) : readings[position];
            reading.Transfer(state);
            violations.TransferBand(state, position < 0 ? null : position);
        }
    }

    private static FrequencyBand Transfer(StateCodec state, FrequencyBand band)
    {
        var letters = band.Name.ToList();
        state.List(letters, FrequencyBand.LongestName, () => ' ', letter => state.Field(letter));
        return new FrequencyBand
        {
            Name = string.Concat(letters),
            FromHz = state.Field(band.FromHz),
            ToHz = state.Field(band.ToHz),
        };
    }
}
