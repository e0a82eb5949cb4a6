using OpcSyncIndex.Recordings.Layouts;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>One file whose layout is understood, and what reading it has shown.</summary>
internal sealed class Export(InputFile file, TableFormat format, Layout layout)
{
    public string Name => file.Name;

    public string Path => file.Path;

    public TableFormat Format { get; } = format;

    public Layout Layout { get; } = layout;

    /// <summary>Settled once it is known which series are read.</summary>
    public Conventions Conventions { get; set; } = new(null, DecimalMark.Point, []);

    /// <summary>Whether some time had no zone of its own.</summary>
    public bool HasLocalTimes { get; set; }

    public long First { get; set; } = long.MaxValue;

    public long Last { get; set; }

    /// <summary>The line of a title or header after which the times start over.</summary>
    public int? SecondTable { get; set; }

    public static Export Inspect(
        InputFile file, RecordingOptions options, Findings findings, CancellationToken cancellation)
    {
        file.RefuseForeignFormat();
        var found = new List<Export>();
        var splits = new List<List<PreviewRow>>();
        foreach (var format in file.Formats(options, findings))
        {
            using (var table = format.Open())
                splits.Add(Preview.ReadRows(table));
            if (Preview.Of(splits[^1]) is { } preview
                && new LayoutFinder(file.Name, preview, options).Find(format, cancellation) is { } fits)
            {
                found.Add(new Export(file, format, fits));
            }
            if (found.Count > 0 && format.Separator != 0)
                break;
        }

        if (found.Count > 1)
        {
            var sheets = string.Join(" and ", found.Select(sheet => sheet.Format.Description));
            throw new RecordingException($"{file.Name} has recordings on {sheets}. Choose with --sheet.");
        }
        if (found is not [var export])
            throw Diagnosis.Of(file.Name, splits);
        if (export.Layout.Series.Find(series => series.Name.Length > Limits.NameLength) is { } tooLong)
        {
            throw new RecordingException(
                $"{file.Name}: the name {Findings.Quote(tooLong.Name)} passes the limit of {Limits.NameLength} "
                + "characters. Shorten it.");
        }
        return export;
    }
}
