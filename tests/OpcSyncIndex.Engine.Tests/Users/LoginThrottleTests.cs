using System.Net;
using OpcSyncIndex.Engine.Users;

namespace OpcSyncIndex.Engine.Tests.Users;

public sealed class LoginThrottleTests
{
    [Fact]
    public async Task Each_wrong_password_is_answered_later_than_the_last()
    {
        var waits = new List<double>();
        var throttle = new LoginThrottle(new SpiedClock(waits));
        for (var guess = 0; guess < 6; guess++)
            Assert.Null(await throttle.TryAsync(IPAddress.Loopback, "operator", () => null, CancellationToken.None));
        Assert.Equal([0.25, 0.5, 1, 2, 4, 4], waits);
    }

    private sealed class SpiedClock(List<double> waits) : TimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            waits.Add(dueTime.TotalSeconds);
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
