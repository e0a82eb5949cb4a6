namespace OpcSyncIndex.Ua.Client;

internal static class Silence
{
    /// <summary>Two missed keep-alives and half of a third, which leaves time to turn the outputs Bad before the third is due.</summary>
    public static TimeSpan Of(TimeSpan keepAlive) => 2.5 * keepAlive;

    public static TimeSpan Of(Subscription subscription) =>
        TimeSpan.FromTicks(Math.Max(Of(subscription.KeepAlive).Ticks, subscription.LongestQuiet.Ticks));

    public static UaException Failure => new(StatusCode.BadNoCommunication, "The server has fallen silent");

    public static async Task OrSilence(this Task wait)
    {
        try
        {
            await wait;
        }
        catch (TimeoutException)
        {
            throw Failure;
        }
    }
}
