using System.Collections.Concurrent;
using OpcSyncIndex.Hosting;

namespace OpcSyncIndex.Tests.Service;

public sealed class ServiceTimeTests
{
    private static readonly TimeProvider Time = ServiceTime.Shared;
    private static readonly TimeSpan Never = Timeout.InfiniteTimeSpan;

    [Fact]
    public async Task No_wait_ends_early_however_many_there_are()
    {
        var waits = Enumerable.Range(1, 200).Select(number => TimeSpan.FromMilliseconds(number % 40));
        var spare = await Task.WhenAll(waits.Select(async wait =>
        {
            var began = Time.GetTimestamp();
            await Task.Delay(wait, Time);
            return Time.GetElapsedTime(began) - wait;
        })).WaitAsync(Wait.Patience);
        Assert.All(spare, span => Assert.True(span >= TimeSpan.Zero));
    }

    [Fact]
    public async Task Timers_repeat_move_and_end_while_one_blocks()
    {
        var fired = new ConcurrentQueue<object?>();
        var release = new TaskCompletionSource();
        var hour = TimeSpan.FromHours(1);
        var moment = TimeSpan.FromMilliseconds(5);
        using var blocking = Time.CreateTimer(_ => release.Task.Wait(), null, TimeSpan.Zero, Never);
        using var hastened = Time.CreateTimer(fired.Enqueue, "hastened", hour, Never);
        using var disposed = Time.CreateTimer(fired.Enqueue, "disposed", hour, Never);
        using var unarmed = Time.CreateTimer(fired.Enqueue, "unarmed", Never, moment);
        disposed.Dispose();
        Assert.False(disposed.Change(moment, Never));
        Assert.True(hastened.Change(moment, Never));
        using var repeating = Time.CreateTimer(fired.Enqueue, "repeating", moment, moment);

        await Wait.Until(() => fired.Contains("hastened") && fired.Count > 10);
        release.SetResult();
        Assert.Equal(["hastened"], fired.Where(name => name is not "repeating"));
    }
}
