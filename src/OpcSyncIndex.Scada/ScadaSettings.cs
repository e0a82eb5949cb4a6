using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada;

public static class ScadaSettings
{
    /// <summary>Reads a configuration whose endpoints and nodes are OPC UA's.</summary>
    public static SettingsFile File { get; } = new(new AddressSyntax());

    private sealed class AddressSyntax : IAddressSyntax
    {
        public bool IsEndpoint(string text) => EndpointUrl.TryParse(text, out _);

        public bool IsNode(string text) => ExpandedNodeId.TryParse(text, out _);

        public bool IsField(string text) => FieldPath.TryParse(text, out _);
    }
}
