using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>An input tag, as it was when a backfill began.</summary>
/// <param name="Shift">What the time line adds to its stamps.</param>
/// <param name="Newest">The value that it had.</param>
internal readonly record struct PastTag(InputTag Tag, int Position, TimeSpan Shift, double Newest);

/// <summary>What one source's own history says of a group's past scans, judged tag by tag.</summary>
/// <param name="present">The last scan that the backfill is for.</param>
internal sealed class SourceHistory(
    SourceSettings source, ISourceArchive archive, List<PastTag> tags, TimeSpan period, DateTime present)
{
    private const int LookFurtherBy = 8;

    private readonly TimeSpan _margin = (10 * period) + TimeSpan.FromSeconds(10);

    public string Name => source.Name;

    /// <summary>Why some tag's history could not be read, though the source answered; null if all could.</summary>
    public string? Failure { get; private set; }

    /// <summary>How far back it is asked. Times of receipt are in nobody's history.</summary>
    public TimeSpan Span =>
        source.Timestamps == SampleTime.Receipt ? TimeSpan.Zero : TimeSpan.FromHours(source.MaxBackfillHours);

    /// <exception cref="IOException">The source did not answer.</exception>
    public async Task FillAsync(ScanBlock block, CancellationToken cancellation)
    {
        if (Span == TimeSpan.Zero)
            return;
        var scans = Enumerable.Range(0, block.Count).Where(scan => block.TimeOf(scan) >= present - Span).ToArray();
        var wanted = new List<Wanted>();
        foreach (var tag in tags)
        {
            if (Array.FindAll(scans, scan => block.Lacks(scan, tag.Position)) is [_, ..] missing)
                wanted.Add(new Wanted(tag, missing, new TagHistoryReader(tag.Tag, tag.Shift, source, archive)));
        }

        if (wanted.Count == 0)
            return;
        var from = block.TimeOf(wanted.Min(tag => tag.Missing[0])) - _margin;
        var to = block.TimeOf(wanted.Max(tag => tag.Missing[^1])) + _margin;
        foreach (var together in wanted.GroupBy(tag => tag.Tag.Shift).ToList())
            await ReadAsync([.. together], block, from, to, cancellation);
        wanted.RemoveAll(tag => !tags.Contains(tag.Tag));

        var signsOfLife = new SignsOfLife(wanted.Select(tag => tag.Reader.Values), period);
        foreach (var tag in wanted)
        {
            if (signsOfLife.AreAny)
                await LookOutsideAsync(tag, block, from, to, cancellation);
            Fill(block, tag, signsOfLife);
        }
    }

    private static void Fill(ScanBlock block, Wanted tag, SignsOfLife signsOfLife)
    {
        var values = tag.Reader.Values;
        var contradicted = Contradicted(block, tag);
        foreach (var scan in tag.Missing)
        {
            var time = block.TimeOf(scan);
            var index = PastValues.IndexAt(values.Times, time);
            if (index < 0)
                continue;
            if (values.Times[index] == time || Stands(index, time))
                block.Fill(scan, tag.Tag.Position, values[index]);
        }

        // A history does not say when it was not being kept, so a value stands only while there are signs that it was.
        bool Stands(int index, DateTime time)
        {
            var isLast = index + 1 == values.Count;
            var held = (isLast ? time : values.Times[index + 1]) - values.Times[index];
            if (isLast && !values[index].Equals(tag.Tag.Newest))
                return values.IsRegular && held < values.UsualSpacing;
            if (held <= PastValues.UsualSpacingsHeld * values.UsualSpacing)
                return true;
            return !values.IsRegular && !contradicted.Contains(index) && signsOfLife.Cover(time);
        }
    }

    /// <summary>The values that cannot have stood until the next, because we saw the tag with another.</summary>
    private static HashSet<int> Contradicted(ScanBlock block, Wanted tag)
    {
        var values = tag.Reader.Values;
        var contradicted = new HashSet<int>();
        for (var scan = 0; scan < block.Count; scan++)
        {
            var seen = block.ValueOf(scan, tag.Tag.Position);
            var index = Unknown.Is(seen) ? -1 : PastValues.IndexAt(values.Times, block.TimeOf(scan));
            if (index >= 0 && !seen.Equals(values[index]))
                contradicted.Add(index);
        }

        return contradicted;
    }

    private async Task ReadAsync(
        Wanted[] wanted, ScanBlock block, DateTime from, DateTime to, CancellationToken cancellation)
    {
        var shift = wanted[0].Tag.Shift;
        InputTag[] asked = [.. wanted.Select(tag => tag.Tag.Tag)];
        var answers = await archive.ReadHistoryAsync(asked, from - shift, to - shift, cancellation);
        var hasAny = answers.Any(answer => answer.Values is [_, ..]);
        foreach (var (tag, answer) in wanted.Zip(answers))
        {
            if (answer.Values is null)
            {
                Failure ??= answer.Failure is { } failure ? $"{tag.Tag.Tag.Substation}: {failure}" : null;
                tags.Remove(tag.Tag);
                continue;
            }

            var inside = tag.Reader.Take(answer.Values, from, to);
            if (!hasAny || Array.TrueForAll(tag.Missing, scan => tag.Reader.Values.IsOnBeat(block.TimeOf(scan))))
                continue;

            // A limit on the whole answer may have left no room for this tag.
            if (inside.Count == 0)
                await tag.Reader.ReadAsync(from, to, cancellation);
            else
                await tag.Reader.CompleteAsync(new(from, to, inside), cancellation);
        }
    }

    /// <summary>Finds the values before and after a range for a slow tag, from a source that gives no bounds.</summary>
    private async Task LookOutsideAsync(
        Wanted tag, ScanBlock block, DateTime from, DateTime to, CancellationToken cancellation)
    {
        var values = tag.Reader.Values;
        var earliest = from - Span;
        var firstNeeded = block.TimeOf(tag.Missing[0]);
        for (var reach = _margin; from > earliest && PastValues.IndexAt(values.Times, firstNeeded) < 0;)
        {
            reach *= LookFurtherBy;
            var further = Times.Max(from - reach, earliest);
            await tag.Reader.ReadAsync(further, from, cancellation);
            from = further;
        }

        var lastNeeded = block.TimeOf(tag.Missing[^1]);
        for (var reach = _margin; to < present && values.Times is [.., var last] && last < lastNeeded;)
        {
            reach *= LookFurtherBy;
            await tag.Reader.ReadAsync(to, to + reach, cancellation);
            to += reach;
        }
    }

    /// <param name="Missing">The scans of the block that lack it.</param>
    private sealed record Wanted(PastTag Tag, int[] Missing, TagHistoryReader Reader);

    /// <summary>The scans for which any of a source's tags has a value in its history.</summary>
    private sealed class SignsOfLife
    {
        private readonly DateTime[] _times;
        private readonly TimeSpan _longestPause;

        public SignsOfLife(IEnumerable<PastValues> tags, TimeSpan period)
        {
            var scans = tags.SelectMany(tag => tag.Times).Select(time => Times.ScanAtOrAfter(time, period));
            _times = [.. scans.Distinct().Order()];
            _longestPause = PastValues.UsualSpacingsHeld * PastValues.UsualSpacingOf(_times);
        }

        public bool AreAny => _longestPause > TimeSpan.Zero;

        public bool Cover(DateTime time)
        {
            var index = PastValues.IndexAt(_times, time);
            if (index < 0 || _times[index] == time)
                return index >= 0 && AreAny;
            return index + 1 < _times.Length && _times[index + 1] - _times[index] <= _longestPause;
        }
    }
}
