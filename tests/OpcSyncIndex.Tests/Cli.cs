using System.Text;

namespace OpcSyncIndex.Tests;

/// <summary>Runs the command line in this process.</summary>
internal static class Cli
{
    /// <param name="input">Its standard input.</param>
    public static async Task<(int Status, string Output, string Error)> CaptureAsync(string[] arguments, string input = "")
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        using var bytes = new MemoryStream();
        var terminal = new Terminal(
            TextWriter.Synchronized(output),
            TextWriter.Synchronized(error),
            () => new MemoryStream(Encoding.UTF8.GetBytes(input)),
            IsInteractive: false);
        var status = await CommandLine.RunAsync(arguments, terminal with { OpenOutput = () => bytes }, CancellationToken.None);
        return (status, output + Encoding.UTF8.GetString(bytes.ToArray()), error.ToString());
    }

    /// <summary>Runs a command that must end with <paramref name="status"/>, and returns all that it printed.</summary>
    public static Task<string> RunAsync(int status, params string[] arguments) => RunWithInputAsync("", status, arguments);

    public static async Task<string> RunWithInputAsync(string input, int status, params string[] arguments)
    {
        var (actual, output, error) = await CaptureAsync(arguments, input);
        var printed = output + error;
        Assert.True(actual == status && !printed.Contains("   at ", StringComparison.Ordinal), $"Status {actual}:\n{printed}");
        return printed;
    }
}
