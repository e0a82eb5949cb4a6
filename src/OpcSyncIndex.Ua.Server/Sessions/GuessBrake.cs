using System.Net;

namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Slows password guessing without locking anyone out. Attempts on one name from one address take turns,
/// and each failure holds the turn twice as long as the last. Names share a fixed number of lanes, so memory is bounded.
/// </summary>
public sealed class GuessBrake(TimeProvider time)
{
    private static readonly TimeSpan _firstDelay = TimeSpan.FromMilliseconds(250), _longestDelay = TimeSpan.FromSeconds(4);

    private readonly Lane[] _lanes = [.. Enumerable.Range(0, 256).Select(_ => new Lane(new(1)))];

    // The password hash is slow on purpose; one at a time leaves the other cores to the detector.
    private readonly Lane _hashing = new(new(1));

    public async Task<User?> TryAsync(IPAddress from, string name, Func<User?> verify, CancellationToken cancellation)
    {
        var lane = _lanes[(uint)HashCode.Combine(from, name.ToUpperInvariant()) % _lanes.Length];
        return await lane.TakeTurnAsync(
            async () =>
            {
                var user = await _hashing.TakeTurnAsync(() => Task.Run(verify), cancellation);
                lane.Delay = user is not null ? TimeSpan.Zero : TimeSpan.FromTicks(Math.Clamp(2 * lane.Delay.Ticks, _firstDelay.Ticks, _longestDelay.Ticks));

                // Hanging up does not cut the delay short.
                await Task.Delay(lane.Delay, time, CancellationToken.None);
                return user;
            },
            cancellation);
    }

    private sealed record Lane(SemaphoreSlim Turn)
    {
        public TimeSpan Delay { get; set; }

        public async Task<User?> TakeTurnAsync(Func<Task<User?>> attempt, CancellationToken cancellation)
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
