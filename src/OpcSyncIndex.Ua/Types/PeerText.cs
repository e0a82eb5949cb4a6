namespace OpcSyncIndex.Ua;

public static class PeerText
{
    /// <summary>A peer's text made fit for one line of a log or a terminal.</summary>
    public static string Printable(string? text, int maxLength = 200)
    {
        text ??= "";
        var shown = string.Concat(text.Take(maxLength).Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' ? '\uFFFD' : c));
        return text.Length > maxLength ? shown + "…" : shown;
    }
}
