using System.Xml.Linq;

namespace OpcSyncIndex.Engine.Tests;

/// <summary>The table of projects in docs/architecture.md is the rule, and the project files must keep to it.</summary>
public sealed class ArrowTests
{
    private const string Command = "OpcSyncIndex";

    private static readonly Dictionary<string, string[]> References = Directory
        .GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories)
        .ToDictionary(ShortName, ReferencesOf);

    private static readonly Dictionary<string, string[]> Allowed = File
        .ReadLines(Repository.PathOf("docs/architecture.md"))
        .Where(line => line.StartsWith($"| `{Command}.", StringComparison.Ordinal))
        .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
        .ToDictionary(cells => cells[1].Trim('`')[(Command.Length + 1)..], cells => cells[3].Split(", "));

    [Fact]
    public void Each_project_uses_only_what_the_architecture_allows()
    {
        Assert.Equal(References.Keys.Order(), Allowed.Keys.Append(Command).Order());
        foreach (var project in Allowed.Keys)
            Assert.Empty(References[project].Except(Reach(project, Allowed)).Select(used => $"{project} uses {used}"));
    }

    [Fact]
    public void Only_Scada_and_the_command_reach_the_protocol_and_it_reaches_nothing_else()
    {
        var reaching =
            References.Keys.Where(project => !IsProtocol(project) && Reach(project, References).Any(IsProtocol));
        Assert.Equal([Command, "Scada"], reaching.Order());
        Assert.All(
            References.Keys.Where(IsProtocol), project => Assert.True(Reach(project, References).All(IsProtocol)));
    }

    private static bool IsProtocol(string project) => project.Split('.')[0] == "Ua";

    private static string ShortName(string file) =>
        Path.GetFileNameWithoutExtension(file).Replace($"{Command}.", "", StringComparison.Ordinal);

    private static string[] ReferencesOf(string file) =>
        [.. XDocument.Load(file).Descendants("ProjectReference").Attributes("Include")
            .Select(path => ShortName(path.Value))];

    private static IEnumerable<string> Reach(string project, Dictionary<string, string[]> arrows) =>
        arrows.GetValueOrDefault(project, []).SelectMany(used => Reach(used, arrows).Prepend(used));
}
