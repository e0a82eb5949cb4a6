using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Time.Testing;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests;

/// <summary>Gives each test a server of its own, on a clock that the test moves. No test may make the server fail inside.</summary>
[SuppressMessage("Design", "CA1001", Justification = "xunit disposes it through IAsyncLifetime.")]
public abstract class ServerTest : IAsyncLifetime
{
    private static readonly Lazy<Identity> _server = new(() => Pki.Make("server", Plant.Uri));

    private readonly List<IDisposable> _owned = [];
    private Plant? _plant;

    internal static Identity ServerIdentity => _server.Value;

    internal FakeTimeProvider Clock { get; } = new(new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));

    internal LogBook Log { get; } = new();

    internal Plant Plant => _plant ?? Start(options => options);

    internal Pki Pki => field ??= Own(new Pki(Log));

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        _owned.ForEach(owned => owned.Dispose());
        if (_plant is not null)
            await _plant.DisposeAsync();
        Assert.True(Log.Count("failed inside the server") == 0, Log.ToString());
    }

    internal static async Task<StatusCode> RefusalOf(Task attempt) => (await Assert.ThrowsAnyAsync<UaException>(() => attempt)).Status;

    internal static async Task<DataValue> ValueOf(WireClient client, NodeId node) => (await client.AskAsync(Read(node))).Results[0];

    internal static async Task<CallMethodResult> CallOn(WireClient client, NodeId target, NodeId method, params Variant[] arguments) => (await client.AskAsync(Call(target, method, arguments))).Results[0];

    /// <summary>Requests are served in order, so once this is answered, the server has seen and answered all that it will.</summary>
    internal static Task Settle(WireClient client) => client.AskAsync(new FindServersRequest());

    internal static MonitoredItemNotification[] Changes(PublishResponse response) => [.. response.NotificationMessage.NotificationData.OfType<DataChangeNotification>().SelectMany(data => data.MonitoredItems)];

    internal static string Values(PublishResponse response) =>
        string.Join(' ', Changes(response).Select(change => change.Value).Select(value => (value.Status.IsGood ? $"{value.Value}" : value.Status.Name) + (value.Status.HasOverflow ? "!" : "")));

    internal static Variant[][] Events(PublishResponse response) =>
        [.. response.NotificationMessage.NotificationData.OfType<EventNotificationList>().SelectMany(list => list.Events).Select(fields => fields.EventFields)];

    internal static async Task<(uint Id, MonitoredItemCreateResult[] Items)> Watch(WireClient client, params MonitoredItemCreateRequest[] items)
    {
        var id = (await client.AskAsync(Subscribe())).SubscriptionId;
        return (id, items.Length == 0 ? [] : (await client.AskAsync(Monitor(id, items))).Results);
    }

    /// <summary>The clock may leap just as a response has left, which must not look like a client that stopped reading.</summary>
    internal Plant Start(Func<UaServerOptions, UaServerOptions> change, TimeProvider? time = null) =>
        _plant = new(Loopback.FreePort(), time ?? Clock, Log, options => change(options with { Limits = new() { Write = TimeSpan.FromDays(1) } }));

    internal Plant Start(ServerLimits limits) => Start(options => options with { Limits = limits });

    internal Plant StartSecure(bool allowInsecure = false) => Start(options => options with { Security = Pki.Secure(ServerIdentity), AllowInsecure = allowInsecure, AnonymousRights = Rights.Read });

    internal async Task<WireClient> Dial(TransportLimits? limits = null, Identity? identity = null, MessageSecurityMode mode = MessageSecurityMode.SignAndEncrypt) =>
        Own(await (identity is null ? WireClient.DialAsync(Plant.Port, limits) : WireClient.DialAsync(Plant.Port, limits, new(SecurityPolicy.Basic256Sha256, identity, ServerIdentity.Certificate), mode)));

    internal async Task<WireClient> Open(TransportLimits? limits = null, Identity? identity = null, MessageSecurityMode mode = MessageSecurityMode.SignAndEncrypt, uint lifetime = 0)
    {
        var client = await Dial(limits, identity, mode);
        await client.HelloAsync();
        await client.OpenAsync(lifetime: lifetime);
        return client;
    }

    internal async Task<WireClient> SignIn(TransportLimits? limits = null, Identity? identity = null, MessageSecurityMode mode = MessageSecurityMode.SignAndEncrypt, string? user = null, Action<CreateSessionRequest>? change = null)
    {
        var client = await Open(limits, identity, mode);
        await client.CreateSessionAsync(change);
        await client.ActivateAsync(user is null ? null : client.Password(user, Pki.Password));
        return client;
    }

    /// <summary>Sends a Publish, and runs cycles of 100 ms until it is answered.</summary>
    internal async Task<PublishResponse> Publish(WireClient client, params SubscriptionAcknowledgement[] acknowledgements)
    {
        var answer = client.Post(new PublishRequest { SubscriptionAcknowledgements = acknowledgements });
        for (var cycle = 0; cycle < 100; cycle++)
        {
            await Settle(client);
            if (answer.IsCompleted)
                return await answer as PublishResponse ?? throw new UaException((await answer).ResponseHeader.ServiceResult);
            Pass(0.1);
        }

        throw new TimeoutException("The Publish was not answered.");
    }

    /// <summary>For what starts its timer on another thread.</summary>
    internal async Task<T> PassUntil<T>(Task<T> outcome)
    {
        while (await Task.WhenAny(outcome, Task.Delay(5)) != outcome)
            Pass(1);
        return await outcome;
    }

    internal void Pass(double seconds) => Clock.Advance(TimeSpan.FromSeconds(seconds));

    private T Own<T>(T owned)
        where T : IDisposable
    {
        _owned.Add(owned);
        return owned;
    }
}
