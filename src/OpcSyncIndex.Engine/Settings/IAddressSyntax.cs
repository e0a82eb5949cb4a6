namespace OpcSyncIndex.Engine.Settings;

/// <summary>How the protocol spells its addresses. To the engine they are only text.</summary>
public interface IAddressSyntax
{
    bool IsEndpoint(string text);

    bool IsNode(string text);

    bool IsField(string text);
}
