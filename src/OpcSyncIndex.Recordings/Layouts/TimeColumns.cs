using System.Text.RegularExpressions;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Finds the columns that hold times, their parts and their zones, and gives them those roles.</summary>
internal sealed partial class TimeColumns(Preview preview, Column? chosen)
{
    private readonly List<Column> _columns = preview.Columns;

    private IEnumerable<Column> Free => _columns.Where(column => column.Role is null);

    /// <summary>From left to right.</summary>
    public List<TimeColumn> Find()
    {
        var zones = _columns.FindAll(IsZone);
        zones.ForEach(zone => zone.Assign(ColumnRole.Zone));
        var found = new List<TimeColumn>();
        Add(found, InSixParts() ?? InParts());
        foreach (var column in Free)
            Add(found, Dated(column));

        // Small numbers and bare clocks are times only where nothing better is: "Runtime" may well be a tag.
        var hasDates = found.Exists(time => time.Clock >= 0 || !_columns[time.Index].IsConstant);
        foreach (var column in Free.Where(column => !hasDates || column == chosen))
            Add(found, Undated(column));
        if (found.Count == 0)
            Add(found, Free.Select(Unnamed).FirstOrDefault(time => time is not null));
        return [.. found.OrderBy(time => time.Index).Select(time => WithZone(time, zones))];
    }

    private static string AllSaid(Column column) => string.Join(' ', [column.Header, .. column.Notes]);

    private static bool IsClock(Column? column) => column is { Role: null }
        && (column.Mostly(cell => TimeParser.TryParse(cell, out var time) && !time.HasDate) || IsClockInDigits(column));

    /// <summary>085859 is followed by 085900.</summary>
    private static bool IsClockInDigits(Column column) =>
        column.HasOnlyWholeNumbers && Headers.IsTime(column.Header)
        && Array.TrueForAll(column.Cells, cell => TimeColumn.TryParseClock(cell, out _) && cell.Length >= 5)
        && (column.Cells[0][0] == '0' || column.Distinct.Length > 60
            || AllSaid(column).Contains("mmss", StringComparison.OrdinalIgnoreCase));

    private static bool IsZone(Column column)
    {
        if (column.Cells.Length == 0 || column.Distinct.Length > 4 || Headers.Is(Headers.Tag, column.Header))
            return false;
        if (Array.TrueForAll(column.Distinct, ZoneText.IsWhole))
            return true;
        // A zone may be a numbered part of the grid too, but those have no sign.
        var header = string.Join(' ', Words.Of(column.Header));
        return (ZoneHeader().IsMatch(header) || (header == "zone" && column.Cells[0] is ['+' or '-', ..]))
            && Array.TrueForAll(column.Distinct, cell => cell.Length < 40 && ZoneText.OfCell(cell, false) is not null
                && !(TimeParser.TryParse(cell, out var time) && (time.HasDate || cell.Length > 6)));
    }

    /// <summary>Whether nine steps in ten go one way, as those of a load do not.</summary>
    private static bool IsOrderly(Column column)
    {
        var numbers = column.Cells.Select(cell => NumericTime.Parse(cell)).OfType<decimal>().ToList();
        var steps = numbers.Zip(numbers.Skip(1), (earlier, later) => later.CompareTo(earlier)).Where(sign => sign != 0)
            .ToList();
        return steps.Count > 0 && Math.Abs(steps.Sum()) >= 0.8 * steps.Count;
    }

    private void Add(List<TimeColumn> found, TimeColumn? time)
    {
        if (time is null)
            return;
        found.Add(time);
        foreach (var column in time.Columns)
            _columns[column].Assign(ColumnRole.Time);
    }

    /// <summary>Year to second in six columns side by side, whatever their headers.</summary>
    private TimeColumn? InSixParts()
    {
        (int Least, int Most)[] ranges = [(1970, 2100), (1, 12), (1, 31), (0, 24), (0, 59), (0, 61)];
        var year = Enumerable.Range(0, Math.Max(0, _columns.Count - ranges.Length + 1)).FirstOrDefault(
            first => ranges.Index()
                .All(part => IsWithin(_columns[first + part.Index], part.Item.Least, part.Item.Most)), -1);
        if (year < 0 || HasWholeTimes() || !_columns[year..(year + 5)].TrueForAll(column => column.HasOnlyWholeNumbers))
            return null;
        var time = new TimeColumn(year)
        {
            Month = year + 1,
            Day = year + 2,
            Parts = [new(year + 3, TimeUnit.Hours), new(year + 4, TimeUnit.Minutes), new(year + 5, TimeUnit.Seconds)],
        };
        return WithFraction(time, _columns[year + 5]);

        static bool IsWithin(Column column, int least, int most) => column.Cells.Length > 0
            && Array.TrueForAll(
                column.Cells, cell => NumericTime.Parse(cell) is { } part && part >= least && part <= most);
    }

    private bool HasWholeTimes() => Free.Any(column =>
        column.Mostly(cell => TimeParser.TryParse(cell, out var time) && time is { HasDate: true, Clock: not null }));

    private TimeColumn? InParts()
    {
        if (Named("year yyyy yr jahr année annee año") is not { } year
            || Named("month mon mo monat mois mes") is not { } month
            || Named("day dd dy tag jour día dia") is not { } day
            || HasWholeTimes())
        {
            return null;
        }
        return WithClock(new TimeColumn(year.Index) { Month = month.Index, Day = day.Index }, day);
    }

    private Column? Named(string spellings) =>
        Free.FirstOrDefault(column => spellings.Split(' ').Contains(Words.Joined(column.Header)));

    private TimeColumn? Dated(Column column)
    {
        // 20260115 is a date only beside a time of day, and 1.2.3 is a version unless it is.
        var besideClock = IsClock(_columns.ElementAtOrDefault(column.Index + 1));
        var isCalledTime = column == chosen || Headers.IsTime(column.Header);
        if (column.Mostly(cell => TimeParser.TryParse(cell, out var time) && time.HasDate))
        {
            var time = new TimeColumn(column.Index);
            if (!column.Mostly(cell => TimeParser.TryParse(cell, out var text) && text.Clock is null or 0))
                return WithFraction(time, column);
            time = WithClock(time, column);
            var mayBeOther = column.HasNumbers || column.HoldsAddresses;
            if (!mayBeOther || besideClock || (isCalledTime && time.Columns.Count() > 1))
                return time;
        }

        if (!isCalledTime || Numeric(column, besideClock) is not { IsElapsed: false } numeric)
            return null;
        if (numeric.IsSerial && !besideClock && !IsBelievable(column))
            return null;
        return WithFraction(
            new TimeColumn(column.Index) { Numeric = numeric, Clock = besideClock ? column.Index + 1 : -1 }, column);
    }

    private TimeColumn? Undated(Column column)
    {
        if (IsClock(column))
            return WithFraction(new TimeColumn(column.Index) { IsDateless = true }, column);
        if (column != chosen && !(Headers.IsTime(column.Header) && IsBelievable(column)))
            return null;
        return Numeric(column, besideClock: false) is { } numeric
            ? new TimeColumn(column.Index) { Numeric = numeric }
            : null;
    }

    private TimeColumn? Unnamed(Column column)
    {
        if (Numeric(column, besideClock: false) is not { IsElapsed: false } numeric || column.IsConstant)
            return null;
        var ticks = column.Cells.Select(cell => numeric.Ticks(cell)).OfType<long>().ToList();
        var near = ticks.Zip(ticks.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First) <= TimeSpan.TicksPerHour);
        var isTime = near * 10 >= (ticks.Count - 1) * 9 && (column.Index == 0 || IsOrderly(column));
        return isTime ? new TimeColumn(column.Index) { Numeric = numeric } : null;
    }

    private bool IsBelievable(Column column) => column == chosen || Headers.IsPlainlyTime(column.Header)
        || (IsOrderly(column) && new Measure(column.Header).Unit is null);

    private static NumericTime? Numeric(Column column, bool besideClock) => NumericTime.Recognize(
        column.Cells, TimeUnit.In(AllSaid(column)), besideClock || Words.Of(column.Header) is ["date"] or ["datum"]);

    /// <summary>
    /// Adds the time of day to a date: a clock, or hours, minutes and seconds in columns of their own.
    /// </summary>
    private TimeColumn WithClock(TimeColumn date, Column last)
    {
        var beside = new[] { last.Index + 1, last.Index - 1 }.Select(_columns.ElementAtOrDefault)
            .FirstOrDefault(IsClock);
        if ((beside ?? Free.FirstOrDefault(column => IsClock(column) && Headers.IsTime(column.Header))) is { } clock)
            return WithFraction(date with { Clock = clock.Index }, clock.Index > last.Index ? clock : last);

        var parts = new List<TimePart>();
        foreach (var column in Free.Where(column => column != last && column.HasNumbers))
        {
            var isPart = Words.Of(column.Header) is [{ Length: > 1 }] || Headers.IsPlainlyTime(column.Header);
            var unit = TimeUnit.In(column.Header) ?? (Headers.IsPlainlyTime(column.Header) ? TimeUnit.Seconds : null);
            if (isPart && unit is not null && unit != TimeUnit.Days && !parts.Exists(part => part.Unit == unit)
                && NumericTime.Parse(column.Cells[0]) <= TimeSpan.TicksPerDay / unit.Ticks)
            {
                parts.Add(new TimePart(column.Index, unit));
            }
        }
        return date with { Parts = [.. parts] };
    }

    /// <summary>Adds the seconds or their fraction from the next columns, if the times themselves lack them.</summary>
    private TimeColumn WithFraction(TimeColumn time, Column last)
    {
        var next = _columns.ElementAtOrDefault(last.Index + 1);
        if (next is not { Role: null, HasNumbers: true } || Words.Of(next.Header) is not [{ Length: > 1 }]
            || TimeUnit.In(next.Header) is not { Ticks: <= TimeSpan.TicksPerSecond } unit)
        {
            return time;
        }

        var whole = unit == TimeUnit.Seconds ? TimeSpan.TicksPerMinute : TimeSpan.TicksPerSecond;
        var lacksIt = TimeChoice.Ticks(preview, time).All(ticks => ticks is null || ticks % whole == 0);
        var fits = next.Mostly(cell => NumericTime.Parse(cell) < whole / unit.Ticks);
        if (lacksIt && fits)
            return WithFraction(time with { Parts = [.. time.Parts, new TimePart(next.Index, unit)] }, next);
        if (fits)
            next.Assign(ColumnRole.Other, "a part of the time");
        return time;
    }

    private TimeColumn WithZone(TimeColumn time, List<Column> zones)
    {
        var said = time.Columns.Select(column => ZoneText.In(SaidOfZone(_columns[column])));
        var titles = preview.Titles.Where(title => ZoneTitle().IsMatch(title)).Select(ZoneText.In);
        return time with
        {
            Zone = said.Concat(titles).FirstOrDefault(zone => zone is not null),
            ZoneColumn = zones.MinBy(zone => Math.Abs(zone.Index - time.Index))?.Index ?? -1,
        };
    }

    /// <summary>A tag's name may stand over its times, and "Pacific" or "CT 2" is then no zone.</summary>
    private string SaidOfZone(Column column)
    {
        var stem = Headers.WithoutTimeWord(column.Header);
        var next = _columns.ElementAtOrDefault(column.Index + 1)?.Header;
        var namesTag = stem != "" && next is not null
            && (next == "" || next.StartsWith(stem, StringComparison.Ordinal)
                || (Headers.Is(Headers.Value, next) && HasBlocks()));
        return namesTag && !stem.AsSpan().ContainsAny('(', '[') ? string.Join(' ', column.Notes) : AllSaid(column);

        bool HasBlocks() => _columns.Count(other => other.Header == next) > 1;
    }

    [GeneratedRegex(@"offset|versatz|d[eé]calage|desfase|\b(tz|utc|gmt|bias|time ?zone|zeitzone|utcoff|gmtoff)\b")]
    private static partial Regex ZoneHeader();

    [GeneratedRegex(
        @"time ?zone|zeitzone|\btz\b|(utc|gmt)[ _]?offset|all times|(times?|stamps?|zeiten) (are|is|in)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ZoneTitle();
}
