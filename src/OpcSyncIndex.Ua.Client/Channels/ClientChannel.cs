using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Security.Cryptography;
using OpcSyncIndex.Ua.Security;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Client;

/// <summary>A response, or the reason why there is none.</summary>
internal readonly record struct Reply(IServiceResponse? Response, UaException? Failure);

/// <summary>
/// The client's end of a secure channel. It renews its own token, and fails once and for good, with the first cause.
/// </summary>
public sealed class ClientChannel : IAsyncDisposable
{
    // Part 4, 5.6.2.
    private const double RenewAt = 0.75;
    private static readonly TimeSpan ShortestRenewal = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<uint, Pending> _pending = [];
    private readonly TaskCompletionSource<UaException> _failure =
        new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _ended = new();
    private readonly SecureChannel _channel;
    private readonly ClientOptions _options;
    private uint _lastRequestId;

    private ClientChannel(SecureChannel channel, MessageSecurityMode mode, ClientOptions options)
    {
        _channel = channel;
        Mode = mode;
        _options = options;
    }

    public ChannelSecurity Security => _channel.Conversation.Security;

    public MessageSecurityMode Mode { get; }

    /// <summary>Completes when the channel has ended, with the cause.</summary>
    public Task<UaException> Failure => _failure.Task;

    public int Renewals { get; private set; }

    /// <summary>
    /// Throws if the server's certificate is no longer to be trusted. It runs before each renewal (Part 4, 6.1.7).
    /// </summary>
    internal Action? CheckServer { get; set; }

    /// <exception cref="ConnectException">Nothing answers there, or the server refuses the channel.</exception>
    internal static async Task<ClientChannel> OpenAsync(
        Route route, ChannelSecurity security, MessageSecurityMode mode, CancellationToken cancellation)
    {
        var options = route.Options;
        var connection = await route.ConnectAsync(cancellation);
        var conversation = Conversation.ForClient(security, options.Time);
        var channel = new ClientChannel(new SecureChannel(connection, conversation, options.Time), mode, options);
        try
        {
            _ = Task.Run(channel.ReceiveAsync, CancellationToken.None);
            var step = mode == MessageSecurityMode.None ? ConnectStep.Dial : ConnectStep.OpenSecureChannel;
            var lifetime = await ConnectException.During(
                step, channel.RequestTokenAsync(SecurityTokenRequestType.Issue, cancellation));
            _ = Task.Run(() => channel.KeepRenewingAsync(lifetime), CancellationToken.None);
            return channel;
        }
        catch
        {
            channel.Abort();
            throw;
        }
    }

    /// <exception cref="ServiceException">The server refused the request.</exception>
    /// <exception cref="UaException">The request timed out or is too large, or the channel failed.</exception>
    public Task<TResponse> SendAsync<TResponse>(
        IServiceRequest<TResponse> request, TimeSpan? timeout = null, CancellationToken cancellation = default)
        where TResponse : IServiceResponse => ExchangeAsync(request, 0, timeout, cancellation);

    /// <summary>Drops the connection without a word.</summary>
    public void Abort() => Break(new(StatusCode.BadSecureChannelClosed, "We closed the channel"));

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(CloseTimeout, _options.Time);
        using (patience.Token.Register(Abort))
        {
            var id = Interlocked.Increment(ref _lastRequestId);
            await TransmitAsync(id, new CloseSecureChannelRequest(), 0, TimeSpan.Zero);
        }

        Abort();
    }

    internal async Task<TResponse> ExchangeAsync<TResponse>(
        IServiceRequest<TResponse> request, int maxSize, TimeSpan? timeout, CancellationToken cancellation)
        where TResponse : IServiceResponse
    {
        var answered = new TaskCompletionSource<Reply>(TaskCreationOptions.RunContinuationsAsynchronously);
        var patience = timeout ?? _options.Timeout;
        var id = Post(request, maxSize, patience, answered.SetResult);
        try
        {
            var (response, failure) = await answered.Task.WaitAsync(patience, _options.Time, cancellation);
            if (response is TResponse expected)
                return expected;
            throw failure ?? new UaException(
                StatusCode.BadUnknownResponse, $"The server answered {ServiceOf(request)} with another service");
        }
        catch (TimeoutException)
        {
            throw new UaException(
                StatusCode.BadTimeout,
                FormattableString.Invariant($"No answer to {ServiceOf(request)} within {patience.TotalSeconds:0.#} s"));
        }
        finally
        {
            _pending.TryRemove(id, out _);
        }
    }

    /// <summary>
    /// Sends without waiting. Replies are handed over in the order of their arrival, which awaiting tasks would not
    /// keep.
    /// </summary>
    internal uint Post(IServiceRequest request, int maxSize, TimeSpan timeoutHint, Action<Reply> onReply)
    {
        var id = Interlocked.Increment(ref _lastRequestId);
        _pending[id] = new(request, onReply);
        if (Failure.IsCompleted)
            Answer(id, Failure.Result);
        else
            _ = TransmitAsync(id, request, maxSize, timeoutHint);
        return id;
    }

    /// <summary>Returns the new token's lifetime.</summary>
    internal async Task<TimeSpan> RenewAsync(CancellationToken cancellation)
    {
        CheckServer?.Invoke();
        var lifetime = await RequestTokenAsync(SecurityTokenRequestType.Renew, cancellation);
        Renewals++;
        return lifetime;
    }

    private static string ServiceOf(IServiceRequest request) =>
        request.GetType().Name.Replace("Request", "", StringComparison.Ordinal);

    private static string ReasonOf(Exception error) =>
        (error.InnerException as SocketException ?? error).Message.TrimEnd('.');

    internal static UaException AsFailure(Exception error) => error switch
    {
        UaException known => known,
        EndOfStreamException => new(StatusCode.BadConnectionClosed, "The server closed the connection", error),
        CryptographicException => new(StatusCode.BadSecurityChecksFailed, error.Message, error),
        _ => new(StatusCode.BadCommunicationError, ReasonOf(error), error),
    };

    private async Task TransmitAsync(uint id, IServiceRequest request, int maxSize, TimeSpan timeoutHint)
    {
        var header = request.RequestHeader;
        header.RequestHandle = id;
        header.Timestamp = _options.Time.GetUtcNow().UtcDateTime;
        header.TimeoutHint = (uint)Math.Max(0, timeoutHint.TotalMilliseconds);
        var type = request switch
        {
            OpenSecureChannelRequest => MessageType.Open,
            CloseSecureChannelRequest => MessageType.Close,
            _ => MessageType.Message,
        };
        try
        {
            await _channel.SendAsync(type, id, request, maxSize, _ended.Token);
        }
        catch (MessageTooLargeException error)
        {
            Answer(id, error);
        }
        catch (Exception error)
        {
            Break(AsFailure(error));
        }
    }

    private async Task<TimeSpan> RequestTokenAsync(SecurityTokenRequestType type, CancellationToken cancellation)
    {
        var request = new OpenSecureChannelRequest
        {
            RequestType = type,
            SecurityMode = Mode,
            ClientNonce = Mode == MessageSecurityMode.None
                ? []
                : SecurityPolicy.NewNonce(Security.Policy.ChannelNonceLength),
            RequestedLifetime = (uint)_options.TokenLifetime.TotalMilliseconds,
        };
        var response = await SendAsync(request, cancellation: cancellation);
        return TimeSpan.FromMilliseconds(response.SecurityToken.RevisedLifetime);
    }

    private async Task KeepRenewingAsync(TimeSpan lifetime)
    {
        try
        {
            while (true)
            {
                // A server that grants more than we asked for does not put off the next look at its certificate.
                var pause = RenewAt * (lifetime < _options.TokenLifetime ? lifetime : _options.TokenLifetime);
                await Task.Delay(pause > ShortestRenewal ? pause : ShortestRenewal, _options.Time, _ended.Token);
                lifetime = await RenewAsync(_ended.Token);
            }
        }
        catch (Exception error)
        {
            Break(AsFailure(error));
        }
    }

    private async Task ReceiveAsync()
    {
        try
        {
            await foreach (var message in _channel.ReceiveAsync(_ended.Token))
            {
                // Without a request, it is the answer to one that we gave up on.
                if (!_pending.TryGetValue(message.RequestId, out var pending))
                    continue;
                var reply = Decode(message, pending.Request);
                if (_pending.TryRemove(message.RequestId, out _))
                    pending.OnReply(reply);
            }
        }
        catch (Exception error)
        {
            Break(AsFailure(error));
        }
    }

    private Reply Decode(ChannelMessage message, IServiceRequest request)
    {
        if (message.Abort is not null)
            return new(null, message.Abort);
        IServiceResponse response;
        try
        {
            response = UaReader.ReadResponse(message.Body.Span);
        }
        catch (UaException error)
        {
            return new(null, error);
        }

        if (response.ResponseHeader.ServiceResult is { IsBad: true } refusal)
            return new(null, new ServiceException(refusal.Code, ServiceOf(request)));

        // The very next chunk may already be under the new token.
        if (request is OpenSecureChannelRequest asked && response is OpenSecureChannelResponse opened)
            _channel.Conversation.AddToken(opened.SecurityToken, Mode, asked.ClientNonce, opened.ServerNonce);
        return new(response, null);
    }

    private void Answer(uint id, UaException failure)
    {
        if (_pending.TryRemove(id, out var pending))
            pending.OnReply(new(null, failure));
    }

    private void Break(UaException cause)
    {
        if (!_failure.TrySetResult(cause))
            return;
        _ended.Cancel();
        _channel.Dispose();
        foreach (var id in _pending.Keys)
            Answer(id, cause);
    }

    private sealed record Pending(IServiceRequest Request, Action<Reply> OnReply);
}
