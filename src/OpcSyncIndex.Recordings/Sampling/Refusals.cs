using OpcSyncIndex.Recordings.Loads;
using static System.FormattableString;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Refuses what has been read but cannot be right, by its likeliest cause.</summary>
internal static class Refusals
{
    /// <summary>Stamps that repeat with different values this often are no accident.</summary>
    private const int MostConflicts = 10;

    private const string UnnamedRows = "It seems that several rows share a time, and no column names them.";

    public static void Check(Reading reading, RecordingOptions options, CancellationToken cancellation)
    {
        var survey = reading.Survey;
        var isRepeated = survey.Channels.Any(channel => channel.RepeatsAgree);
        if (!options.KeepLast && !isRepeated
            && reading.Exports.Find(export => export.SecondTable is not null) is { } stacked)
        {
            throw new RecordingException(
                $"{stacked.Name}, line {stacked.SecondTable}: a second table or run: the time starts again. "
                + "Save each as a file of its own, and name them all.");
        }

        var hasManyConflicts = survey.Conflicts * 4 > survey.Stamps
            && (survey.Conflicts >= MostConflicts || survey.Conflicts * 2 > survey.Stamps);
        var mixed = Array.FindIndex(survey.Channels, channel =>
            channel.Conflicts >= MostConflicts && channel.Conflicts * 4 > channel.Good + channel.Bad);
        if (!options.KeepLast && (hasManyConflicts || mixed >= 0))
            throw Conflicts(reading, options, cancellation);
        var isOneWanted = options.AllowsOneSubstation && reading.Live.Count == 1 && !HasUnnamedRows(reading);
        if (reading.Live.Count < 2 && !isOneWanted)
            throw TooFew(reading);
        if (survey.Stamps < 2)
            throw new RecordingException("The recording has only one time stamp. Export a longer span.");
    }

    /// <summary>A logger that polls several meters in turn stamps them a moment apart.</summary>
    private static bool HasUnnamedRows(Reading reading) =>
        reading is { Live.Count: 1, Exports: [{ Layout.IsLong: false }], Survey: { Stamps: > MostConflicts } survey }
        && survey.Steps.Quantile(0.4) * 5 < survey.Covered / survey.Stamps;

    private static RecordingException TooFew(Reading reading)
    {
        if (reading is { Live: [var mixed], Exports: [var export] } && HasUnnamedRows(reading))
        {
            return new RecordingException($"{export.Name}: {Findings.Quote(mixed.Series[0].Label)} is the only load, and "
                + $"its rows come in bursts. {UnnamedRows} Export a column that names each row's tag.");
        }

        var found = reading.Live is [var only]
            ? $"only {Findings.Quote(only.Name)}"
            : "no substation with a good value";
        if (reading.Channels.Count == 0)
            found = "no column or tag of active power";
        var dead = reading.Channels.Except(reading.Live).Select(channel => channel.Name).ToList();
        string[] empty = dead.Count == 0 ? [] : [$"There is no good value in {Findings.List(dead)}."];
        var causes = Account.LeftOut(reading.Exports).Take(4).Concat(empty).Concat(reading.InRows.Sentences().Take(2));
        return new RecordingException(string.Join(' ', [
            $"The recording has {found}, and at least two substations are needed.", .. causes,
            "Name more files (one table in each), or check --columns, --tag-column and --good-quality."]));
    }

    private static RecordingException Conflicts(
        Reading reading, RecordingOptions options, CancellationToken cancellation)
    {
        var survey = reading.Survey;
        var channel = reading.Channels[survey.FirstConflict.Channel];
        var ticks = survey.FirstConflict.Ticks;
        var rows = reading.Exports.SelectMany(export =>
        {
            var reader = new SampleReader(export, options, new Findings());
            return reader.Read(cancellation)
                .Where(sample => sample.Ticks == ticks && sample.Channel == channel.Index)
                .Select(_ => (Export: export, reader.Line));
        });
        var repeat = rows.Take(2).Last();
        var labels = repeat.Export.Layout.Columns.FindAll(column =>
            column.Role is not (ColumnRole.Time or ColumnRole.Tag or ColumnRole.Quality)
            && column.Cells.Length > 0 && (!column.HasNumbers || column.HasOnlyWholeNumbers)
            && new Measure(column.Header) is { Unit: null, Other: null });

        var cause = survey.Grain switch
        {
            TimeSpan.TicksPerDay => "The dates have no time of day: export again with full times.",
            TimeSpan.TicksPerMinute =>
                "The times have no seconds, as when a spreadsheet has cut them off: export again with full times.",
            _ => "Either the times have lost their fractions, or the rows belong to different tags.",
        };
        var tags = labels.Count > 0
            ? $" If one of {Layouts.Column.List(labels)} names the tags, give --tag-column."
            : $" {UnnamedRows}";
        return new RecordingException(
            $"{repeat.Export.Name}, line {repeat.Line}: {Findings.Quote(channel.Name)} has a second value for "
            + $"{Account.Time(ticks)}, "
            + Invariant($"and {survey.Conflicts:N0} of {survey.Stamps:N0} time stamps repeat in that way. ")
            + $"{cause}{tags} To keep the last value of each stamp, give --keep-last.");
    }
}
