namespace OpcSyncIndex.Recordings;

/// <summary>What the user should know about a recording, each kind told once with its count and first place.</summary>
internal sealed class Findings
{
    private const int MostKinds = 50;
    private readonly OrderedDictionary<string, (long Count, string? First)> _kinds = [];

    public void Add(string what, string? first = null)
    {
        if (_kinds.TryGetValue(what, out var known))
            _kinds[what] = (known.Count + 1, known.First);
        else if (_kinds.Count < MostKinds)
            _kinds[what] = (1, first);
    }

    public void Clear() => _kinds.Clear();

    public IEnumerable<string> Sentences() => _kinds.Select(kind =>
        kind.Value.First is null
            ? kind.Key
            : FormattableString.Invariant($"{kind.Key}: {kind.Value.Count:N0}, first {kind.Value.First}."));

    /// <summary>A file's text as it may appear in a message: quoted, short and free of control characters.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        var shown = text.Length > 60 ? $"{text[..60]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))}'";
    }

    public static string List(IReadOnlyCollection<string> texts) =>
        string.Join(", ", texts.Take(8).Select(text => Quote(text)))
            + (texts.Count > 8 ? $" and {texts.Count - 8} more" : "");
}
