using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace OpcSyncIndex.Testing;

/// <summary>Keeps what is logged, for a test to look at.</summary>
public sealed class LogBook : ILogger, ILoggerFactory
{
    private readonly ConcurrentQueue<string> _lines = [];

    public int Count(string text) => _lines.Count(line => line.Contains(text, StringComparison.Ordinal));

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        _lines.Enqueue($"{DateTime.UtcNow:mm:ss.fff} {logLevel} {formatter(state, exception)} {exception}");

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose()
    {
    }

    public override string ToString() => string.Join('\n', _lines);
}
