using OpcSyncIndex.Fuzz;

namespace OpcSyncIndex.Ua.Tests;

public sealed class FuzzTests
{
    [Theory]
    [InlineData("decoder", 20_000)]
    [InlineData("chunks", 10_000)]
    [InlineData("rsa", 300)]
    [InlineData("reverse", 2000)]
    [InlineData("structures", 5000)]
    [InlineData("services", 5000)]
    [InlineData("certificate", 200)]
    [InlineData("nodeset", 100)]
    public async Task Mutated_input_is_accepted_or_refused_and_never_crashes_or_hangs(string target, int messages) =>
        Assert.InRange(await Campaign.RunAsync(target, messages, seed: 2), messages / 100, messages - 1);
}
