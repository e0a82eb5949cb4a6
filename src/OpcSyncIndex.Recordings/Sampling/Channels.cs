using System.IO.Enumeration;
using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>One substation: the series of that name in all the files.</summary>
internal sealed class Channel(int index, List<Series> series)
{
    public int Index { get; } = index;

    public List<Series> Series { get; } = series;

    public string Name => Series[0].Name;

    /// <summary>The file gives it a unit of active power.</summary>
    public bool NamesPower => Series[0] is { Unit: not null, UnitIsDoubtful: false };

    public double Scale { get; set; } = 1;

    public long OffsetTicks { get; set; }

    /// <summary>Values, in MW, that turned out to stand for a missing one.</summary>
    public double[] Placeholders { get; set; } = [];
}

internal static class Channels
{
    /// <summary>
    /// The series to read. A name that comes in several files is one channel, so files may be split by day.
    /// </summary>
    public static List<Channel> Choose(List<Export> exports, RecordingOptions options)
    {
        var all = exports.SelectMany(export => export.Layout.Series).ToList();
        var chosen = options.Columns.Count == 0
            ? all.FindAll(series => series.IsLoad)
            : [.. options.Columns.SelectMany(wanted => Match(all, wanted, "--columns")).Distinct()];
        var isChosen = chosen.ToHashSet();
        foreach (var export in exports)
            TellApart(export, export.Layout.Series.FindAll(isChosen.Contains));

        var channels = chosen.GroupBy(series => series.Name).Select((same, index) => new Channel(index, [.. same]))
            .ToList();
        if (channels.Count > Limits.Substations)
        {
            throw new RecordingException($"The recording has {channels.Count} substations, "
                + $"and the limit is {Limits.Substations}. Choose with --columns.");
        }

        all.ForEach(series => series.Channel = null);
        channels.ForEach(channel => channel.Series.ForEach(series => series.Channel = channel));
        foreach (var (wanted, scale) in options.Scales)
            Named(wanted, "--scale").ForEach(channel => channel.Scale = scale);
        foreach (var (wanted, offset) in options.TimeOffsets)
            Named(wanted, "--time-offset").ForEach(channel => channel.OffsetTicks = offset.Ticks);
        return channels;

        List<Channel> Named(string wanted, string option) =>
            [.. Match(all, wanted, option).Select(series => series.Channel).OfType<Channel>()];
    }

    /// <summary>Two quantities never share a channel. In a long file, one load may come in two units.</summary>
    private static void TellApart(Export export, List<Series> chosen)
    {
        foreach (var same in chosen.GroupBy(series => series.Name).Where(same => same.Count() > 1))
        {
            if (same.All(series => series.IsLoad) && export.Layout.IsLong)
                continue;
            if (export.Layout.IsLong)
            {
                foreach (var series in same)
                    series.Name = series.Key.Replace(RowKey.Separator, ' ');
                continue;
            }

            if (same.All(series => series.IsLoad) || same.DistinctBy(series => series.Label).Count() < same.Count())
            {
                var columns = string.Join(" and ", same.Take(2).Select(series => series.Column + 1));
                throw new RecordingException(
                    $"{export.Name}, line {export.Layout.Preview.HeaderLine}: "
                    + $"columns {columns} are both named {Findings.Quote(same.Key)}. Rename one.");
            }
            foreach (var series in same.Where(series => !series.IsLoad))
                series.Name = series.Label;
        }
    }

    /// <summary>What is plainly no load matches only where nothing else does.</summary>
    private static List<Series> Match(List<Series> all, string wanted, string option)
    {
        // A backslash is part of a PI tag's path here, not an escape.
        var pattern = wanted.Replace(@"\", @"\\", StringComparison.Ordinal);
        var bare = Headers.WithoutUnit(wanted);
        Predicate<Series>[] tests =
        [
            series => series.Name == wanted && (series.IsLoad || !series.IsPlainlyOther),
            series => series.Label == wanted,
            series => !series.IsPlainlyOther && (series.Name == bare || Fits(series.Name)),
            series => Fits(series.Name) || Fits(series.Label) || Fits(series.Key.Replace(RowKey.Separator, ' ')),
        ];
        return tests.Select(all.FindAll).FirstOrDefault(matches => matches.Count > 0) ?? throw new RecordingException(
            $"{option}: no substation is named {Findings.Quote(wanted)}. "
            + $"The recording has {Findings.List([.. all.Select(series => series.Name).Distinct()])}.");

        bool Fits(string name) => FileSystemName.MatchesSimpleExpression(pattern, name);
    }
}
