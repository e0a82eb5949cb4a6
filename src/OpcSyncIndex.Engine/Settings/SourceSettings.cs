using System.ComponentModel.DataAnnotations;

namespace OpcSyncIndex.Engine.Settings;

public enum SourceSecurity
{
    None,
    Sign,
    SignAndEncrypt,
}

public enum SourceMode
{
    Subscribe,
    Poll,
}

/// <summary>Which time a sample is given. Where it is unusable, the next one stands in.</summary>
public enum SampleTime
{
    Source,
    Server,
    Receipt,
}

/// <summary>A SCADA server, or a redundant set of them.</summary>
public sealed record SourceSettings
{
    [Required]
    public string Name { get; init; } = "";

    [Required, Length(1, 8)]
    public ValueList<string> Endpoints { get; init; } = [];

    /// <summary>Where we listen for the servers to dial us. Null to dial them.</summary>
    public string? ReverseConnect { get; init; }

    public SourceSecurity Security { get; init; } = SourceSecurity.SignAndEncrypt;

    /// <summary>Null for the strongest on offer.</summary>
    [AllowedValues("Aes256_Sha256_RsaPss", "Basic256Sha256", "Aes128_Sha256_RsaOaep", "Basic256", "Basic128Rsa15")]
    public string? SecurityPolicy { get; init; }

    /// <summary>For a server that refuses discovery without security.</summary>
    [FilePath]
    public string? ServerCertificateFile { get; init; }

    public string? UserName { get; init; }

    public Secret? Password { get; init; }

    [FilePath]
    public string? PasswordFile { get; init; }

    public bool AllowPlainTextPassword { get; init; }

    [FilePath]
    public string? UserCertificateFile { get; init; }

    [FilePath]
    public string? UserKeyFile { get; init; }

    public SourceMode Mode { get; init; }

    /// <summary>Also the time between polls. Null to follow the fastest group.</summary>
    [Range(0.01, 60)]
    public double? PublishingSeconds { get; init; }

    [Range(0.0, 60)]
    public double SamplingSeconds { get; init; }

    [Range(0.1, 60)]
    public double KeepAliveSeconds { get; init; } = 1;

    [Range(0.5, 300)]
    public double TimeoutSeconds { get; init; } = 5;

    public SampleTime Timestamps { get; init; }

    public bool AcceptUncertain { get; init; }

    [Range(0.0, 168)]
    public double MaxBackfillHours { get; init; } = 24;
}
