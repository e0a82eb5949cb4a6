using OpcSyncIndex.Recordings.Cells;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Gives each column of a table its role, from its header and its first cells.</summary>
internal sealed class LayoutFinder(string fileName, Preview preview, RecordingOptions options, Findings findings)
{
    private readonly string[] _header = preview.Header;

    /// <summary>Null if the table has no times.</summary>
    public Layout? Find()
    {
        var times = TimeColumns.Find(preview, Array.FindIndex(_header, header => Same(header, options.TimeColumn)));
        if (times.Count == 0)
            return null;
        var taken = times.SelectMany(time => new[] { time.Index, time.Clock, time.Milliseconds }).ToHashSet();
        var free = preview.Columns.Where(column => !taken.Contains(column)).ToList();
        if (Named(options.TimeColumn, "--time-column") is >= 0 and var chosen)
            times = [times.Find(time => time.Index == chosen || time.Clock == chosen) ?? throw Error($"column {Quote(chosen)} holds no dates.")];

        var qualities = free.FindAll(IsQuality);
        free = [.. free.Except(qualities)];
        return Long(times, free, qualities) ?? Wide(times, free, qualities);
    }

    private Layout? Long(List<TimeColumn> times, List<int> free, List<int> qualities)
    {
        var tag = Named(options.TagColumn, "--tag-column");
        var value = Named(options.ValueColumn, "--value-column");
        var unit = Best(Headers.Unit, free);
        var numeric = free.FindAll(column => column != tag && preview.HasNumbers(column) && !Is(Headers.Bookkeeping, column) && !Is(Headers.Tag, column));
        var text = free.FindAll(column => column != unit && !preview.HasNumbers(column) && preview.Cells(column).Count > 0);
        if (value < 0 && free.Count(column => Same(_header[column], "value")) > 1)
            return null;
        if (value < 0)
            value = Best(Headers.Value, numeric) is >= 0 and var named ? named : numeric is [var only] ? only : Best(Headers.Value, free);
        if (tag < 0)
            tag = Best(Headers.Tag, free.FindAll(column => column != value && (text.Contains(column) || HoldsIds(column))));
        if (tag < 0 && numeric.Count == 1 && text.Count > 0 && (times.Count == 1 || Is(Headers.Value, value)))
            tag = text.MaxBy(column => preview.Cells(column).Distinct().Count());

        if (tag >= 0 && value < 0 && (options.TagColumn is not null || preview.Cells(tag).Distinct().Skip(1).Any()))
            throw Error($"column {Quote(tag)} names tags, and the power could be any of {List(numeric)}. Choose with --value-column.");
        if (tag < 0 && options.ValueColumn is not null)
            throw Error($"no column seems to name the tags. Give --tag-column one of {List(free)}, or choose substations with --columns.");
        if (tag < 0 || value < 0)
            return null;

        // InfluxDB names a series by its field, its measurement and any number of tag columns.
        int[] tags = Same(_header[value], "_value") && options.TagColumn is null ? [.. text.Where(column => !Is(Headers.Bookkeeping, column))] : [tag];
        var quality = Best(Headers.Quality, qualities) is >= 0 and var best ? best : qualities.FirstOrDefault(-1);
        var block = new Block(TimeColumns.Best(preview, times), [new ValueColumn(value, "", Units.Power(preview.Unit(value)), quality)]);
        return new Layout(_header, preview.FirstLine, preview.Width, [block]) { TagColumns = tags, UnitColumn = unit };
    }

    private Layout Wide(List<TimeColumn> times, List<int> free, List<int> qualities)
    {
        var values = free.FindAll(column => IsValue(column, times));
        var blocks = new List<Block>();
        var pending = new List<TimeColumn>();
        for (var i = 0; i < times.Count; i++)
        {
            var (from, to) = (i == 0 ? -1 : times[i].Index, i + 1 < times.Count ? times[i + 1].Index : int.MaxValue);
            var own = values.FindAll(column => column > from && column < to);
            pending.Add(times[i]);
            if (own.Count == 0)
                continue;
            var time = TimeColumns.Best(preview, pending);
            var marks = qualities.FindAll(column => column > from && column < to);
            blocks.Add(new Block(time, [.. own.Select(column =>
                new ValueColumn(column, Name(column, time, own.Count, values.Count), Units.Power(preview.Unit(column)), QualityFor(column, own, marks)))]));
            pending.Clear();
        }

        var twice = blocks.SelectMany(block => block.Values).GroupBy(value => value.Name).FirstOrDefault(name => name.Count() > 1);
        if (twice is not null)
            throw Error($"columns {string.Join(" and ", twice.Take(2).Select(value => value.Index + 1))} are both named {Findings.Quote(twice.Key)}. Rename one.");
        return new Layout(_header, preview.FirstLine, preview.Width, [.. blocks]);
    }

    private bool IsValue(int column, List<TimeColumn> times)
    {
        if (options.Columns.Any(wanted => Same(Headers.SplitUnit(_header[column]).Name, wanted) || Same(_header[column], wanted)))
            return true;
        if (preview.HasHeader && column >= preview.Width && times.Count == 1)
            return false;
        if (_header[column] == "" && !preview.HasNumbers(column))
            return false;
        var reason = Units.IsOther(preview.Unit(column)) ? "Columns left out because their unit is not one of active power"
            : Is(Headers.Bookkeeping, column) || (column < times[0].Index && CountsRows(column)) ? "Columns left out because they number or describe rows"
            : null;
        if (reason is not null)
            findings.Add(reason, Quote(column));
        return reason is null;
    }

    private string Name(int column, TimeColumn time, int valuesInBlock, int valuesInFile)
    {
        var own = Headers.SplitUnit(_header[column]).Name;
        var stem = Headers.WithoutTimeWord(_header[time.Index]);
        if (own != "" && (valuesInBlock > 1 || !Is(Headers.Value, column)))
            return Headers.WithoutValueWord(own) is var bare && (bare == stem || _header.Any(other => Headers.QualityOf(other) == bare)) ? bare : own;
        if (valuesInFile == 1)
            return Path.GetFileNameWithoutExtension(fileName);
        string[] others = valuesInBlock == 1 ? [preview.Above(column), preview.Above(time.Index), stem] : [];
        return others.FirstOrDefault(name => name != "", $"Column{column + 1}");
    }

    private int QualityFor(int column, List<int> values, List<int> marks)
    {
        var name = Headers.WithoutValueWord(Headers.SplitUnit(_header[column]).Name);
        foreach (var mark in marks.Where(mark => Headers.QualityOf(_header[mark]) is { } owner && (Same(owner, name) || Same(owner, _header[column]))))
            return mark;
        if (marks is [var shared] && Is(Headers.Quality, shared) && (shared > values[^1] || shared < values[0]))
            return shared;
        return marks.Contains(column + 1) ? column + 1 : -1;
    }

    private bool IsQuality(int column)
    {
        if (Same(_header[column], options.ValueColumn) || options.Columns.Any(wanted => Same(_header[column], wanted)))
            return false;
        var named = Is(Headers.Quality, column) || Headers.QualityOf(_header[column]) is not null;
        var cells = preview.Cells(column).Distinct().ToList();
        // Q is also reactive power, and then takes many values.
        return named ? cells.Count <= 12 || !preview.HasNumbers(column) : preview.Mostly(column, QualityCodes.IsWord) && cells.Count <= 12
            && !Is(Headers.Tag, column);
    }

    private bool HoldsIds(int column) => !CountsRows(column) && preview.Mostly(column, cell => cell.All(char.IsAsciiDigit) || !NumberText.IsNumber(cell));

    private bool CountsRows(int column)
    {
        var cells = preview.Cells(column).Select(cell => long.TryParse(cell, out var number) ? number : (long?)null).OfType<long>().ToList();
        return cells.Count > 2 && cells.Zip(cells.Skip(1)).All(pair => pair.Second == pair.First + 1);
    }

    private int Named(string? name, string option) =>
        name is null ? -1
        : Array.FindIndex(_header, header => Same(header, name)) is >= 0 and var column ? column
        : throw Error($"there is no column {Findings.Quote(name)}. Give {option} one of {List(preview.Columns)}.");

    private int Best(string[] words, List<int> columns) =>
        columns.Where(column => Is(words, column)).OrderBy(column => Headers.Rank(words, _header[column])).FirstOrDefault(-1);

    private bool Is(string[] words, int column) => column >= 0 && Headers.Is(words, _header[column]);

    private static bool Same(string header, string? name) => header.Equals(name, StringComparison.OrdinalIgnoreCase);

    private string Quote(int column) => _header[column] == "" ? $"number {column + 1}" : Findings.Quote(_header[column]);

    private string List(IEnumerable<int> columns) => Findings.List([.. columns.Select(column => _header[column])]);

    private RecordingException Error(string message) => new($"{fileName}, above line {preview.FirstLine}: {message}");
}
