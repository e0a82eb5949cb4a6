using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Ua.Tests.Client;

/// <summary>A client application with a certificate directory of its own.</summary>
internal sealed class TestClient : IDisposable
{
    private const string Uri = "urn:test:client";

    private readonly TempFolder _folder = new();

    public TestClient(int keySize = 2048, TimeProvider? validatedAt = null)
    {
        Own = new(_folder.Path, new("Tester", Uri, ["localhost"], keySize), TimeProvider.System, Log);
        Store = new(_folder.Path, Log);
        Options = new()
        {
            ApplicationUri = Uri,
            Certificate = () => Own.Current,
            Validator = new(Store, thumbprint => $"trust {thumbprint}", validatedAt ?? TimeProvider.System, Log),
            Timeout = Wait.Patience,
        };
    }

    public LogBook Log { get; } = new();

    public OwnCertificate Own { get; }

    public TrustStore Store { get; }

    public ClientOptions Options { get; }

    public ClientOptions Unsecured => Options with { Mode = MessageSecurityMode.None };

    public static Task<ClientSession> ConnectAsync(string url, ClientOptions options) => ClientSession.ConnectAsync(EndpointUrl.Parse(url), options);

    public static NodeId NodeOf(ClientSession session, string tag) => new ExpandedNodeId(new(tag, 0), "urn:ems").Resolve(session.Namespaces)!.Value;

    public TestClient Trusting(NodeScada scada)
    {
        scada.TrustIn(_folder.Path);
        return this;
    }

    public void Dispose() => _folder.Dispose();
}
