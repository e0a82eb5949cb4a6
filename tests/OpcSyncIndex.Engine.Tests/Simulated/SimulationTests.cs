using System.Collections.Concurrent;
using System.Globalization;
using Xunit.Abstractions;

namespace OpcSyncIndex.Engine.Tests.Simulated;

public sealed class SimulationTests(ITestOutputHelper output)
{
    private const int QuickShare = 100;
    private const int MostShrunk = 25;

    public static TheoryData<string> Finds =>
        [.. File.ReadLines(Repository.PathOf("tests/OpcSyncIndex.Engine.Tests/Simulated/finds.txt")).Where(IsStory)];

    [Theory]
    [MemberData(nameof(Finds))]
    public void A_history_that_once_broke_a_rule_breaks_none(string story) =>
        Assert.Null(Player.Play(Story.Parse(story)));

    [Fact]
    public void The_referee_sees_a_wrong_value()
    {
        var story = Story.Parse("1: Cut at 20 for 1 (0, 0)");
        var world = story.NewWorld();
        var shifted = world.North.Substations.Select(substation => substation with { TimeOffsetSeconds = -1 });
        world.North = world.North with { Substations = [.. shifted] };
        Assert.StartsWith("Rule 1", Assert.Throws<BrokenRuleException>(() => Player.Play(story, world)).Message);
    }

    /// <summary>OPCSYNCINDEX_TEST_HISTORIES sets how many.</summary>
    [Fact]
    public void Seeded_histories_break_no_rule()
    {
        var asked = Environment.GetEnvironmentVariable("OPCSYNCINDEX_TEST_HISTORIES");
        var count = asked is null ? QuickShare : int.Parse(asked, CultureInfo.InvariantCulture);
        var failed = new ConcurrentBag<int>();
        Parallel.For(0, count, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            if (Player.Play(Story.Of(seed)) is not null)
                failed.Add(seed);
        });

        output.WriteLine($"{failed.Count} of {count} histories broke a rule.");
        var shortest = failed.Order().Take(MostShrunk)
            .Select(seed => Story.Of(seed).Shrunk(story => Player.Play(story) is not null));
        Assert.True(failed.IsEmpty, string.Join('\n', shortest.Select(story => $"{Player.Play(story)}\n    {story}")));
    }

    private static bool IsStory(string line) => !line.StartsWith('#');
}
