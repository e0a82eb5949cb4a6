namespace OpcSyncIndex.Tests.Web;

/// <summary>A tab of headless Chromium, driven by tests/peer/browser.js. Each step waits for its element.</summary>
internal sealed class Browser(NodePeer peer) : IAsyncDisposable
{
    /// <param name="options">For Playwright's newPage.</param>
    public static async Task<Browser> OpenAsync(string url, object? options = null)
    {
        var peer = await NodePeer.StartAsync("browser.js");
        var browser = new Browser(peer);
        try
        {
            var program = Programs.Require("chromium");
            await peer.CallAsync("open", new { program, url, patience = Wait.Patience.TotalMilliseconds, options });
            return browser;
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
    }

    /// <summary>All the text of the first visible element that holds <paramref name="text"/>.</summary>
    public async Task<string> SeeAsync(string selector, string text = "") => (await peer.CallAsync("see", new { selector, text })).GetString()!;

    public Task FillAsync(string selector, string text) => peer.CallAsync("fill", new { selector, text });

    /// <summary>The value of a JavaScript expression, as text.</summary>
    public async Task<string> EvaluateAsync(string script) =>
        (await peer.CallAsync("evaluate", new { script })).ToString();

    /// <summary>Prints on A4, to a PDF file.</summary>
    public Task PrintAsync(string path) => peer.CallAsync("print", new { path });

    public Task GoneAsync(string selector) => peer.CallAsync("gone", new { selector });

    public async Task<int> CountAsync(string selector) => (await peer.CallAsync("count", new { selector })).GetInt32();

    public Task ClickAsync(string selector, string text) => peer.CallAsync("click", new { selector, text });

    public Task DragAsync(string selector) => peer.CallAsync("drag", new { selector });

    public async Task<string> DownloadAsync(string selector, string text) => (await peer.CallAsync("download", new { selector, text })).GetString()!;

    /// <summary>What axe-core finds wrong with the page as it is now.</summary>
    public async Task<string> AuditAsync() => string.Join('\n', (await peer.CallAsync("audit")).EnumerateArray());

    /// <summary>Dialogs, script errors, breaches of the content policy, and requests to anywhere but the page.</summary>
    public async Task<string> TroublesAsync() => string.Join('\n', (await peer.CallAsync("troubles")).EnumerateArray());

    public async ValueTask DisposeAsync()
    {
        using (peer)
            await peer.CallAsync("close");
    }
}
