namespace OpcSyncIndex;

/// <summary>Results go to <paramref name="Out"/>; logs, progress and errors go to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<Stream> OpenInput, bool IsInteractive)
{
    /// <summary>Standard output as bytes, for CSV, which is UTF-8 whatever the console's code page.</summary>
    public Func<Stream> OpenOutput { get; init; } = Console.OpenStandardOutput;

    public static Terminal OfProcess => new(Console.Out, Console.Error, Console.OpenStandardInput, !Console.IsErrorRedirected);
}
