using System.Text;

namespace OpcSyncIndex.Tests.Commissioning;

internal static class Cli
{
    /// <summary>Runs a command that must end with <paramref name="status"/>, and returns all that it printed.</summary>
    public static Task<string> RunAsync(int status, params string[] arguments) => RunWithInputAsync("", status, arguments);

    public static async Task<string> RunWithInputAsync(string input, int status, params string[] arguments)
    {
        using var output = new StringWriter();
        var shared = TextWriter.Synchronized(output);
        var actual = await CommandLine.RunAsync(arguments, new(shared, shared, () => new MemoryStream(Encoding.UTF8.GetBytes(input)), IsInteractive: false), CancellationToken.None);
        Assert.True(actual == status && !output.ToString().Contains("   at ", StringComparison.Ordinal), $"Status {actual}:\n{output}");
        return output.ToString();
    }
}
