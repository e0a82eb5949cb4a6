namespace OpcSyncIndex.Engine.Settings;

/// <summary>Text that no log, message or serializer can show by accident.</summary>
public sealed record Secret
{
    private readonly string _text;

    public Secret(string text) => _text = text;

    public string Reveal() => _text;

    public override string ToString() => "(secret)";
}
