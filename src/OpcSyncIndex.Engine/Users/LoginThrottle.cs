using System.Net;
using OpcSyncIndex.Engine.Timing;

namespace OpcSyncIndex.Engine.Users;

/// <summary>
/// Slows password guessing without locking anyone out. Attempts on one name from one address take turns, and each
/// failure holds the turn twice as long as the last. Names share a fixed number of lanes, so memory is bounded.
/// </summary>
public sealed class LoginThrottle(TimeProvider time)
{
    private const int LaneCount = 256;
    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(4);

    private readonly Lane[] _lanes = [.. Enumerable.Range(0, LaneCount).Select(_ => new Lane(new(1)))];

    // The password hash is slow on purpose; one at a time leaves the other cores to the detector.
    private readonly Lane _hashing = new(new(1));

    /// <param name="verify">Gives null for a wrong guess.</param>
    public Task<StoredUser?> TryAsync(
        IPAddress from, string name, Func<StoredUser?> verify, CancellationToken cancellation)
    {
        var lane = _lanes[(uint)HashCode.Combine(from, name.ToUpperInvariant()) % LaneCount];
        return lane.TakeTurnAsync(AttemptAsync, cancellation);

        async Task<StoredUser?> AttemptAsync()
        {
            var user = await _hashing.TakeTurnAsync(() => Task.Run(verify), cancellation);
            var doubled = Times.Min(Times.Max(2 * lane.Delay, FirstDelay), LongestDelay);
            lane.Delay = user is null ? doubled : TimeSpan.Zero;

            // Hanging up does not cut the delay short.
            await Task.Delay(lane.Delay, time, CancellationToken.None);
            return user;
        }
    }

    private sealed record Lane(SemaphoreSlim Turn)
    {
        public TimeSpan Delay { get; set; }

        public async Task<StoredUser?> TakeTurnAsync(Func<Task<StoredUser?>> attempt, CancellationToken cancellation)
        {
            await Turn.WaitAsync(cancellation);
            try
            {
                return await attempt();
            }
            finally
            {
                Turn.Release();
            }
        }
    }
}
