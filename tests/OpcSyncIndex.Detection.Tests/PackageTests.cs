namespace OpcSyncIndex.Detection.Tests;

public sealed class PackageTests
{
    [Fact]
    public void The_readme_shows_the_sample_that_compiles() => Assert.Contains(
        File.ReadAllText(Repository.PathOf("tests/OpcSyncIndex.Detection.Sample/Program.cs")),
        File.ReadAllText(Repository.PathOf("src/OpcSyncIndex.Detection/README.md")));
}
