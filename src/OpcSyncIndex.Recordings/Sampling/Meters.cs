using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>
/// Files with the same headers are parts of one record, unless their times overlap with other values.
/// </summary>
internal static class Meters
{
    /// <summary>Files that follow each other may overlap by a little.</summary>
    private const long SlightOverlap = TimeSpan.TicksPerMinute;

    /// <summary>Puts its file's name to each series that is another meter's. False if there is none.</summary>
    public static bool TellApart(List<Export> exports, List<Channel> channels, Survey survey, Findings findings)
    {
        var exportOf = exports.SelectMany(export => export.Layout.Series.Select(series => (series, export)))
            .ToDictionary();
        var renamed = false;
        foreach (var channel in channels.Where(channel => !survey.Channels[channel.Index].RepeatsAgree))
        {
            var files = channel.Series.Select(series => exportOf[series]).Distinct().OrderBy(file => file.First)
                .ToList();
            var overlapping = files.Zip(files.Skip(1)).Where(pair => Overlap(pair.First, pair.Second)).ToList();
            if (overlapping.Count == 0)
                continue;
            if (overlapping.Count < files.Count - 1)
            {
                throw new RecordingException(
                    $"{overlapping[0].First.Name} and {overlapping[0].Second.Name} have different values of "
                    + $"{Findings.Quote(channel.Name)} "
                    + "for the same times, while other files follow each other. "
                    + "Give each meter's column a header of its own.");
            }

            foreach (var series in channel.Series)
                series.Name = NameFor(series, exportOf[series], files);
            renamed = true;
        }

        if (renamed)
        {
            findings.Add("Files with the same headers and overlapping times are different meters, "
                + "and are named after the files.");
        }
        return renamed;
    }

    private static bool Overlap(Export earlier, Export later)
    {
        var shared = Math.Min(earlier.Last, later.Last) - later.First;
        var shorter = Math.Min(earlier.Last - earlier.First, later.Last - later.First);
        return shared > 0 && shared > Math.Min(shorter / 2, SlightOverlap);
    }

    private static string NameFor(Series series, Export export, List<Export> files)
    {
        Func<Export, string>[] labels =
        [
            file => Path.GetFileNameWithoutExtension(file.Name),
            file => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(file.Path))) ?? "",
            file => $"{file.Name} {files.IndexOf(file) + 1}",
        ];
        var label = labels.First(label => files.DistinctBy(label).Count() == files.Count)(export);
        return export.Layout.Series.Count(other => other.Channel is not null) == 1 ? label : $"{label} {series.Name}";
    }
}
