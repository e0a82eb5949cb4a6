using System.Globalization;
using static System.FormattableString;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Tells the user how a recording was read, so that a wrong reading can be seen at a glance.</summary>
internal static class Account
{
    private const int MostReasons = 20;

    public static string Time(long ticks) =>
        new DateTime(ticks).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public static string Describe(
        Recording recording, List<Export> exports, Survey survey, Cadence cadence, RecordingOptions options)
    {
        var source = exports is [var only] ? only.Name : $"{exports.Count} files";
        var forms = string.Join("; ", exports.Select(export => Form(export, options)).Distinct());
        var bad = survey.Channels.Where(channel => channel.Good > 0).Sum(channel => BadCells(channel, cadence));
        var sampling = cadence.IsRegular ? "every" : "aligned to";
        return $"Read {source}: {forms}.{Environment.NewLine}"
            + $"{recording.Names.Count} substation{(recording.Names.Count == 1 ? "" : "s")} ({Recordings.Findings.List(recording.Names)}), "
            + Invariant($"{recording.ScanCount:N0} scans {sampling} {cadence.Period.TotalSeconds} s ")
            + $"from {Time(survey.First)} to {Time(survey.Last)} UTC, "
            + Invariant($"{bad:N0} bad {(bad == 1 ? "cell" : "cells")}.")
            + Environment.NewLine + Columns(recording.Columns);
    }

    /// <summary>A sentence for each reason that series were left out for.</summary>
    public static IEnumerable<string> LeftOut(List<Export> exports) => exports
        .SelectMany(export => export.Layout.Series)
        .Where(series => series is { Channel: null, IsLoad: false })
        .GroupBy(series => series.LeftOut, series => series.Label)
        .Take(MostReasons)
        .Select(same => $"Left out as {same.Key}: {Recordings.Findings.List([.. same.Distinct()])}.");

    public static IEnumerable<string> Findings(Survey survey, Cadence cadence, List<Channel> live)
    {
        var surveys = live.ConvertAll(channel => (channel.Name, Survey: survey.Channels[channel.Index]));
        var worst = surveys.Select(channel => (channel.Name, Bad: BadCells(channel.Survey, cadence)))
            .Where(channel => channel.Bad > 0).OrderByDescending(channel => channel.Bad).ToList();
        if (worst.Count > 0)
        {
            var counts = worst.Take(8)
                .Select(channel => Invariant($"{Recordings.Findings.Quote(channel.Name)} {channel.Bad:N0}"));
            var rest = worst.Count > 8 ? $", and in {worst.Count - 8} more" : "";
            yield return $"Bad samples by substation: {string.Join(", ", counts)}{rest}.";
        }
        var most = surveys.Max(channel => channel.Survey.Good);
        if (surveys.FindAll(channel => channel.Survey.Good * 100 < most)
            .ConvertAll(channel => channel.Name) is [_, ..] rare)
        {
            yield return "Under a hundredth as many good samples as the busiest tag: "
                + $"{Recordings.Findings.List(rare)}. Choose tags with --columns.";
        }
        if (cadence.HoldsEmptyCells && surveys.Exists(channel => channel.Survey.Empty > 0))
        {
            yield return "Empty cells hold the last value, as in report by exception. "
                + "If they are bad samples, give --empty-cells bad.";
        }
        if (survey.Repeats > 0)
            yield return Invariant($"Samples that repeat a time stamp: {survey.Repeats:N0}. The last of each counts.");
        if (survey.Conflicts > 0)
        {
            yield return Invariant($"Repeated stamps whose values differ: {survey.Conflicts:N0}, ")
                + $"first at {Time(survey.FirstConflict.Ticks)}. "
                + "If an hour repeats when daylight saving ends, export in UTC.";
        }
        if (survey.Outages > 0)
        {
            yield return Invariant(
                $"Breaks of more than 15 minutes without any sample: {survey.Outages:N0}. They hold no scans.");
        }
        var missing = survey.Covered / cadence.Period.Ticks + survey.Outages + 1 - survey.Stamps;
        if (cadence.IsRegular && missing > survey.Stamps / 1000)
            yield return Invariant($"Rows missing from the regular series: about {missing:N0}.");
    }

    private static long BadCells(ChannelSurvey channel, Cadence cadence) =>
        channel.Bad + (cadence.HoldsEmptyCells ? 0 : channel.Empty);

    private static string Columns(IReadOnlyList<ColumnUse> columns)
    {
        var groups = columns.GroupBy(column => (column.Role, column.Detail)).OrderBy(same => same.Key.Role)
            .Select(same =>
        {
            var headers = same.Select(column => column.Header == "" ? $"column {column.Number}" : column.Header)
                .Distinct();
            var detail = same.Key.Detail == "" ? "" : $" ({same.Key.Detail})";
            return $"{same.Key.Role.ToString().ToLowerInvariant()} {Recordings.Findings.List([.. headers])}{detail}";
        });
        return $"Columns: {string.Join("; ", groups.Take(2 * MostReasons))}.";
    }

    private static string Form(Export export, RecordingOptions options)
    {
        var time = export.Layout.Blocks[0].Time;
        var order = export.Conventions.DateOrder switch
        {
            DateOrder.Dmy => "day first",
            DateOrder.Mdy => "month first",
            DateOrder.Ymd => "year first",
            _ => null,
        };
        string?[] parts =
        [
            export.Layout.Description,
            export.Format.Description,
            export.Conventions.DecimalMark == DecimalMark.Comma ? "decimal comma" : null,
            time.IsDateless ? "the times have no date and are put on 1970-01-01" : time.Numeric?.Description ?? order,
            Zone(export, options),
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static string Zone(Export export, RecordingOptions options)
    {
        if (!export.HasLocalTimes)
            return "times in UTC or with offsets";
        if (options.TimeZone is { } given)
            return $"times in {given.Id}";
        return export.Layout.Blocks[0].Time.Zone is { } named
            ? $"times in {named.Text} as the header says"
            : "times taken as UTC (see --time-zone)";
    }
}
