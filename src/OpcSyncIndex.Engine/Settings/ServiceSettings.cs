using System.ComponentModel.DataAnnotations;
using System.Net;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Users;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>A whole configuration, comparable by value. docs/configuration.md says what each key means.</summary>
public sealed record ServiceSettings
{
    /// <summary>The most input tags in all groups together.</summary>
    public const int MaxTags = 100_000;

    /// <summary>The most characters in one value.</summary>
    public const int MaxTextLength = 4096;

    /// <summary>The file that this came from, for messages that quote a command.</summary>
    [NotAKey]
    public string? FilePath { get; init; }

    [FilePath]
    public string DataDirectory { get; init; } = "data";

    [FilePath]
    public string CertificateDirectory { get; init; } = "certs";

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public ServerSettings Server { get; init; } = new();

    public WebSettings Web { get; init; } = new();

    public HistorySettings History { get; init; } = new();

    [Required, Length(1, 100)]
    public ValueList<SourceSettings> Sources { get; init; } = [];

    [Required, Length(1, 5000)]
    public ValueList<GroupSettings> Groups { get; init; } = [];
}

/// <summary>Our own OPC UA server.</summary>
public sealed record ServerSettings
{
    public string Endpoint { get; init; } = "opc.tcp://127.0.0.1:4840";

    public bool AllowInsecure { get; init; }

    public Role AnonymousRole { get; init; } = Role.Viewer;

    public string? ApplicationUri { get; init; }

    [Length(0, 50)]
    public ValueList<string> HostNames { get; init; } = [];

    /// <summary>Where clients listen that cannot dial us.</summary>
    [Length(0, 20)]
    public ValueList<string> ReverseConnect { get; init; } = [];
}

public sealed record WebSettings
{
    /// <summary>Null turns the page off.</summary>
    public string? Url { get; init; } = "http://127.0.0.1:8080";

    [FilePath]
    public string? CertificateFile { get; init; }

    [FilePath]
    public string? KeyFile { get; init; }

    /// <summary>The names by which a reverse proxy offers the page. With any, everyone must sign in.</summary>
    [Length(0, 50)]
    public ValueList<string> HostNames { get; init; } = [];

    /// <summary>Whether only this machine can be meant by a host, so that the page needs no encryption.</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}

public sealed record HistorySettings
{
    [Range(0.001, 36_500)]
    public double RetentionDays { get; init; } = 90;

    [Range(1, 100_000_000)]
    public int MaxSizeMb { get; init; } = 10_240;

    /// <summary>Of a PostgreSQL database. Without one, history is a file in the data directory.</summary>
    public Secret? ConnectionString { get; init; }
}
