using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Fuzz;

/// <summary>A running server, and an Operator's session with a subscription. Every request must get an answer, and none may fail inside.</summary>
internal sealed class ServiceTarget : Target, ILogger
{
    private const int RequestsPerSession = 200, SessionsPerServer = 100;

    private Plant? _plant;
    private WireClient? _client;
    private Exception? _failure;
    private uint _subscription, _firstItem;
    private int _requests, _sessions;

    public override IEnumerable<byte[]> Seeds => Samples.Requests.Select(WireClient.Encode);

    public override async Task<bool> FeedAsync(byte[] input)
    {
        if (_requests++ % RequestsPerSession == 0)
            await SignInAsync();
        _plant!.Power.Set((double)_requests);
        _plant.Trip.Report(_requests % 20 < 10);

        var request = Decode(input);
        var (chunks, answer) = request is null ? _client!.Prepare(input) : _client!.Prepare(request);
        _client.Write(chunks);

        // A Publish may rightly wait, so another request shows that it was taken.
        var response = await (request is PublishRequest ? _client.Post(new FindServersRequest()) : answer);
        if (request is CloseSessionRequest or DeleteSubscriptionsRequest && response is not ServiceFault)
            _requests = 0;
        return Interlocked.Exchange(ref _failure, null) is { } failure ? throw new InvalidOperationException("The server failed inside.", failure) : response is not ServiceFault;
    }

    public override async ValueTask DisposeAsync()
    {
        _client?.Dispose();
        await (_plant?.DisposeAsync() ?? default);
        await base.DisposeAsync();
    }

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) => _failure = exception;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    /// <summary>The samples number their subscription and items from 1; the server's own ids take their place.</summary>
    private IServiceRequest? Decode(byte[] input)
    {
        try
        {
            var request = UaReader.ReadRequest(input);
            Renumber(request);
            return request is OpenSecureChannelRequest ? null : request;
        }
        catch (UaException)
        {
            return null;
        }
    }

    private void Renumber(object structure)
    {
        foreach (var field in structure.GetType().GetProperties())
        {
            uint Own(uint id) => id - 1 + (field.Name.StartsWith("Subscription", StringComparison.Ordinal) ? _subscription : _firstItem);
            switch (field.GetValue(structure))
            {
                case uint id when field.Name is "SubscriptionId" or "MonitoredItemId" or "TriggeringItemId":
                    field.SetValue(structure, Own(id));
                    break;
                case uint[] ids:
                    field.SetValue(structure, Array.ConvertAll(ids, Own));
                    break;
                case Variant[] and [{ Value: 1u }, ..] arguments:
                    arguments[0] = _subscription;
                    break;
                case IStructure[] parts:
                    Array.ForEach(parts, Renumber);
                    break;
            }
        }
    }

    private async Task SignInAsync()
    {
        _client?.Dispose();
        if (_sessions++ % SessionsPerServer == 0)
        {
            await (_plant?.DisposeAsync() ?? default);
            _plant = new(FreePort(), TimeProvider.System, this, options => options with { Limits = new() { HistoryValuesPerResponse = 200, Subscriptions = 100_000, SubscriptionLifetime = TimeSpan.FromSeconds(3) } });
            for (var second = 0; second < 30; second++)
                _plant.History.Add(Samples.Noon.AddSeconds(second), (double)second, second % 7 == 0 ? StatusCode.Bad : StatusCode.Good);
        }

        _client = await WireClient.DialAsync(_plant!.Port);
        await _client.HelloAsync();
        await _client.OpenAsync();
        await _client.CreateSessionAsync();
        await _client.ActivateAsync();
        _subscription = (await _client.AskAsync(Subscribe(20))).SubscriptionId;
        _firstItem = (await _client.AskAsync(Monitor(_subscription, Item(_plant.Power.Id), Item(ObjectIds.Server, filter: Samples.Events)))).Results[0].MonitoredItemId;
    }
}
