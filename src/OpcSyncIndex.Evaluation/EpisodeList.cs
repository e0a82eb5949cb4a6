using System.Globalization;
using System.Text;
using nietras.SeparatedValues;
using OpcSyncIndex.Recordings;

namespace OpcSyncIndex.Evaluation;

/// <summary>Reads a user's list of true episodes: a CSV file with the columns start, end and, if known, substations.</summary>
public static class EpisodeList
{
    private const int MostBytes = 16 << 20;

    private static readonly string[] Formats =
        [.. from space in (string[])["'T'", " "] from clock in (string[])["H:mm:ss.FFFFFFF", "H:mm"] select $"yyyy-MM-dd{space}{clock}K"];

    /// <param name="needsZones">Whether to refuse a time without a zone, which otherwise is UTC.</param>
    /// <exception cref="RecordingException">The list is malformed, or does not fit the recording.</exception>
    public static IReadOnlyList<Period> Read(string path, Recording recording, bool needsZones)
    {
        var lines = ReadText(path).ReplaceLineEndings("\n");
        var header = lines.Split('\n').FirstOrDefault(line => line.Contains("start", StringComparison.OrdinalIgnoreCase)) ?? "";
        var separator = new Sep(",;\t".MaxBy(candidate => header.Count(letter => letter == candidate)));
        using var reader = new SepReaderOptions(separator) { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All }.FromText(lines);

        var episodes = new List<Period>();
        List<string>? columns = null;
        foreach (var row in reader)
        {
            var cells = new List<string>();
            for (var column = 0; column < row.ColCount; column++)
                cells.Add(row[column].ToString().Trim());
            if (cells.TrueForAll(string.IsNullOrEmpty) || (columns is null && cells[0].StartsWith("sep=", StringComparison.Ordinal)))
                continue;
            if (columns is not null)
                episodes.Add(new Row($"{path}, line {row.LineNumberFrom}", columns, cells, needsZones).ToEpisode(recording));
            else if ((columns = cells.ConvertAll(cell => cell.ToLowerInvariant())).Intersect(["start", "end"]).Count() < 2)
                throw NoHeader(path);
        }
        return columns is null ? throw NoHeader(path) : [.. episodes.OrderBy(episode => episode.Start)];
    }

    private static RecordingException NoHeader(string path) => new($"{path}: the first line must name the columns, as in start,end,substations.");

    private static string ReadText(string path)
    {
        if (!File.Exists(path))
            throw new RecordingException($"There is no file '{path}'.");
        if (new FileInfo(path).Length > MostBytes)
            throw new RecordingException($"{path}: an episode list has at most {MostBytes >> 20} MB. Give the recording as FILE, and the list with --episodes.");
        try
        {
            return File.ReadAllText(path, new UTF8Encoding(false, throwOnInvalidBytes: true));
        }
        catch (DecoderFallbackException)
        {
            // What a spreadsheet writes on a Western host. A name that this garbles matches no substation, and is refused.
            return File.ReadAllText(path, Encoding.Latin1);
        }
    }

    private sealed record Row(string Place, List<string> Columns, List<string> Cells, bool NeedsZones)
    {
        public Period ToEpisode(Recording recording)
        {
            var start = Time("start");
            var end = Cell("end") == "" ? recording.End : Time("end");
            if (start > recording.End || end < recording.Start)
                throw Error($"the episode lies outside the recording, which runs from {recording.Start:u} to {recording.End:u}. Check its time zone.");
            if (end < start)
                throw Error("the episode ends before it starts.");

            // In a file whose cells are separated by semicolons, names that were not quoted have spilled into further cells.
            var names = Columns[^1] == "substations" ? string.Join(';', Cells.Skip(Columns.Count - 1)) : Cell("substations");
            var substations = names.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            return substations.Except(recording.Names).FirstOrDefault() is { } unknown
                ? throw Error($"the recording has no substation {Quote(unknown)}. Join names such as {Quote(recording.Names[0])} with ';'.")
                : new Period(start, end, substations);
        }

        private string Cell(string column) => Cells.ElementAtOrDefault(Columns.IndexOf(column)) ?? "";

        private DateTime Time(string column)
        {
            if (!DateTime.TryParseExact(Cell(column), Formats, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time))
                throw Error($"the {column} {Quote(Cell(column))} is not a time such as 2026-01-31T14:05:00Z.");
            return time.Kind == DateTimeKind.Unspecified && NeedsZones
                ? throw Error($"--time-zone is for the recording only, so the {column} needs its own zone, as in 2026-01-31T14:05:00+01:00.")
                : DateTime.SpecifyKind(time, DateTimeKind.Utc);
        }

        private static string Quote(string text) => $"'{string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))}'";

        private RecordingException Error(string message) => new($"{Place}: {message}");
    }
}
