using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Backfill;

/// <summary>
/// Gets all of one tag's past values out of a source that may answer in any order, and may cut an answer short
/// without saying so. Times here are on the time line.
/// </summary>
/// <param name="shift">What the time line adds to the tag's stamps.</param>
internal sealed class TagHistoryReader(InputTag tag, TimeSpan shift, SourceSettings source, ISourceArchive archive)
{
    private const int MostRequests = 5000;
    private const int MostValues = 2_000_000;

    /// <summary>An answer may have a value from outside each end.</summary>
    private const int Bounds = 2;

    private int _requests;

    /// <summary>The largest answer so far. The source's limit is no lower, so a smaller answer is whole.</summary>
    private int _largest;

    public PastValues Values { get; } = new();

    /// <summary>Takes an answer for a range, and returns the times inside it.</summary>
    public List<DateTime> Take(IReadOnlyList<Reading> answer, DateTime from, DateTime to)
    {
        var inside = new List<DateTime>();
        foreach (var reading in answer)
        {
            var byServer = source.Timestamps == SampleTime.Server && reading.ServerTime != default;
            var stamp = byServer ? reading.ServerTime : reading.SourceTime;
            if (!Times.IsPlausible(stamp))
                continue;
            var time = DateTime.SpecifyKind(stamp, DateTimeKind.Utc) + shift;
            Values.Add(time, reading.Value);
            if (time >= from && time < to)
                inside.Add(time);
        }

        _largest = Math.Max(_largest, answer.Count);
        return inside;
    }

    /// <summary>Reads a range, and makes sure that it has all of it.</summary>
    public async Task ReadAsync(DateTime from, DateTime to, CancellationToken cancellation)
    {
        if (await AskAsync(from, to, cancellation) is { } doubted)
            await CompleteAsync(doubted, cancellation);
    }

    /// <summary>
    /// Makes sure of an answer that may be cut short. Each side of its middle value is asked for on its own: if
    /// anything was left out, one of them has room for more of it.
    /// </summary>
    public async Task CompleteAsync(Answer first, CancellationToken cancellation)
    {
        var doubted = new Stack<Answer>([first]);
        while (doubted.TryPop(out var answer))
        {
            var middle = Times.Median(answer.Inside);
            var known = Values.Count;
            var earlier = await AskAsync(answer.From, middle, cancellation);
            var later = await AskAsync(middle + Times.Instant, answer.To, cancellation);
            if (Values.Count == known)
                continue;
            if (earlier is not null)
                doubted.Push(earlier);
            if (later is not null)
                doubted.Push(later);
        }
    }

    /// <summary>Returns the answer if it may have been cut short.</summary>
    private async Task<Answer?> AskAsync(DateTime from, DateTime to, CancellationToken cancellation)
    {
        if (from >= to)
            return null;
        _requests++;
        if (_requests > MostRequests || Values.Count > MostValues)
        {
            throw new IOException(
                $"A tag's history passes the limit of {MostRequests} requests or {MostValues} values for one block.");
        }

        var answers = await archive.ReadHistoryAsync([tag], from - shift, to - shift, cancellation);
        var answer = answers[0].Values
            ?? throw new IOException(answers[0].Failure ?? "A tag's history was there, and then was not.");
        var inside = Take(answer, from, to);
        return inside.Count > 0 && answer.Count + Bounds >= _largest ? new Answer(from, to, inside) : null;
    }

    /// <param name="Inside">The times that were given for the range.</param>
    public sealed record Answer(DateTime From, DateTime To, List<DateTime> Inside);
}
