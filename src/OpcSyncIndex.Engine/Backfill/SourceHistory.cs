using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>An input tag, as it was when a backfill began.</summary>
/// <param name="Shift">What the time line adds to its stamps.</param>
/// <param name="Newest">The value that it had.</param>
internal readonly record struct PastTag(InputTag Tag, int Position, TimeSpan Shift, double Newest)
{
    public bool IsInLocalTime { get; } = Tag.Stamps.Zone != TimeSpan.Zero;
}

/// <summary>What one source's own history says of a group's past scans, judged tag by tag.</summary>
/// <param name="present">The last scan that the backfill is for.</param>
internal sealed class SourceHistory(
    SourceSettings source, ISourceArchive archive, List<PastTag> tags, TimeSpan period, DateTime present)
{
    private const int LookFurtherBy = 8;
    private const int MostWitnesses = 3;

    /// <summary>How long a source may take to store a value.</summary>
    private static readonly TimeSpan LongestLag = TimeSpan.FromMinutes(5);

    private readonly TimeSpan _margin = (10 * period) + TimeSpan.FromSeconds(10);

    public string Name => source.Name;

    /// <summary>Its stamps before this time cannot be placed on the time line.</summary>
    public DateTime NotBefore { get; init; }

    /// <summary>Its own present. Scans that went by our clock may lie beyond it.</summary>
    public DateTime NotAfter { get; init; }

    /// <summary>Whether some tag's history ends inside a recent gap, and so may not have been stored yet.</summary>
    public bool IsBehind { get; private set; }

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
        var earliest = Times.Max(present - Span, NotBefore);
        var scans = block.Wanted.Where(scan => block.TimeOf(scan) >= earliest).ToArray();
        var wanted = new List<Wanted>();
        foreach (var tag in tags)
        {
            if (Array.FindAll(scans, scan => block.Lacks(scan, tag.Position)) is [_, ..] missing)
                wanted.Add(new Wanted(tag, missing, ReaderOf(tag)));
        }

        if (wanted.Count == 0)
            return;
        var from = block.TimeOf(wanted.Min(tag => tag.Missing[0])) - _margin;
        var to = block.TimeOf(wanted.Max(tag => tag.Missing[^1])) + _margin;
        foreach (var together in wanted.GroupBy(tag => tag.Tag.Shift).ToList())
            await ReadAsync([.. together], block, from, to, cancellation);
        wanted.RemoveAll(tag => !tags.Contains(tag.Tag));

        var histories = wanted.ConvertAll(tag => tag.Reader.Values);
        if (histories.Count > 0 && !histories.Exists(values => values.IsRegular))
            histories.AddRange(await ReadWitnessesAsync(wanted, block, from, to, cancellation));
        var signsOfLife = new SignsOfLife(histories, period, from);
        foreach (var tag in wanted)
        {
            if (signsOfLife.AreAny)
                await LookOutsideAsync(tag, block, from, to, cancellation);
            new TagFiller(block, tag.Tag, tag.Reader.Values, signsOfLife)
                .Fill(Array.FindAll(tag.Missing, scan => block.TimeOf(scan) <= NotAfter));
            var last = tag.Missing[^1];
            var endsEarly = tag.Reader.Values.Times is [.., var newest] && newest < block.TimeOf(last);
            IsBehind |= endsEarly && block.Lacks(last, tag.Tag.Position) && present - block.TimeOf(last) < LongestLag;
        }
    }

    private TagHistoryReader ReaderOf(PastTag tag) => new(tag.Tag, tag.Shift, source, archive);

    private async Task ReadAsync(
        Wanted[] wanted, ScanBlock block, DateTime from, DateTime to, CancellationToken cancellation)
    {
        var shift = wanted[0].Tag.Shift;
        InputTag[] asked = [.. wanted.Select(tag => tag.Tag.Tag)];
        var answers = await archive.ReadHistoryAsync(asked, from - shift, to - shift, cancellation);

        // Each tag is also a sign of life for the scans that the others lack.
        int[] needed = [.. wanted.SelectMany(tag => tag.Missing).Distinct()];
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
            if (!hasAny || Array.TrueForAll(needed, scan => tag.Reader.Values.IsOnBeat(block.TimeOf(scan))))
                continue;

            // A limit on the whole answer may have left no room for this tag.
            if (inside.Count == 0)
                await tag.Reader.ReadAsync(from, to, cancellation);
            else
                await tag.Reader.CompleteAsync(new(from, to, inside), cancellation);
        }
    }

    /// <summary>The histories of the liveliest other tags, to show whether the source was keeping any.</summary>
    private async Task<List<PastValues>> ReadWitnessesAsync(
        List<Wanted> wanted, ScanBlock block, DateTime from, DateTime to, CancellationToken cancellation)
    {
        var others = tags.Except(wanted.Select(tag => tag.Tag)).OrderByDescending(ValuesSeen).Take(MostWitnesses);
        int[] missing = [.. wanted.SelectMany(tag => tag.Missing).Distinct()];
        List<Wanted> witnesses = [.. others.Select(tag => new Wanted(tag, missing, ReaderOf(tag)))];
        foreach (var together in witnesses.GroupBy(tag => tag.Tag.Shift))
            await ReadAsync([.. together], block, from, to, cancellation);
        return witnesses.ConvertAll(tag => tag.Reader.Values);

        int ValuesSeen(PastTag tag) =>
            Enumerable.Range(0, block.Count).Select(scan => block.SeenValueOf(scan, tag.Position)).Distinct().Count();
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
}
