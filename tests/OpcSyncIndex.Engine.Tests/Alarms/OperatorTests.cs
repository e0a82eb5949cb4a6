using OpcSyncIndex.Engine.Alarms;

namespace OpcSyncIndex.Engine.Tests.Alarms;

/// <summary>What an acknowledgement, a shelving and a test may hide, and what they may not.</summary>
public sealed class OperatorTests
{
    [Fact]
    public void A_second_bad_tag_must_be_acknowledged_on_both_of_a_pair_but_a_restart_brings_no_news()
    {
        var world = new World(isPair: true);
        world.North = world.GroupOf("North", "A", "B", "C", "D");
        world.Started();
        world["C"].IsBad = true;
        world.RunUntil(() => world.One.Telemetry.Active && world.Two.Telemetry.Active, seconds: 15);
        world.One.Operate("TelemetryAlarm", alarm => alarm.AcknowledgeAsync("ada"));
        world.One.Stop();
        world.One.Start();
        world.Run(90);
        Assert.True(world.One.Telemetry.Acked && world.Two.Telemetry.Acked);

        world["D"].IsBad = true;
        world.RunUntil(() => !world.One.Telemetry.Acked && !world.Two.Telemetry.Acked, seconds: 15);
        world.Two.Operate("TelemetryAlarm", alarm => alarm.AcknowledgeAsync("ada"));
        world["D"].IsBad = false;
        world.Run(90);
        Assert.True(world.One.Telemetry is { Active: true, Acked: true });
    }

    [Theory]
    [InlineData(Shelving.OneShotShelved, Shelving.Unshelved)]
    [InlineData(Shelving.TimedShelved, Shelving.TimedShelved)]
    public void A_further_substation_ends_only_a_one_shot_shelve(Shelving shelving, Shelving expected)
    {
        var world = new World(isPair: true);
        var group = world.GroupOf("North", "A", "B", "C", "D");
        world.North = group with { Detector = new() { SubstationSwingLimitMw = 20 } };
        world.Started(300);
        world.SwingBy(40);
        var job = world["C"].Swing;
        world["C"].Swing = world["D"].Swing = null;
        world.RunUntil(() => world.One.Episode.Active, seconds: 60);
        string[] alarms = ["EpisodeAlarm", "LimitAlarm"];
        foreach (var name in alarms)
            world.One.Operate(name, alarm => alarm.ShelveAsync(shelving, 3600));
        world.One.Stop();
        world.One.Start();
        world.Run(60);
        AssertAllAre(shelving);

        world["C"].Swing = job;
        world.Run(90);
        AssertAllAre(expected);

        void AssertAllAre(Shelving wanted) => Assert.All(
            world.Instances.SelectMany(instance => alarms.Select(name => instance.North.Alarms[name].State)),
            state => Assert.Equal((true, wanted), (state.Active, state.Shelving)));
    }

    [Fact]
    public void A_test_lasts_a_minute_on_a_blind_pair_and_across_a_restart_and_leaves_no_record()
    {
        var world = new World(isPair: true).Started();
        world.One.LinkTo().IsCut = world.Two.LinkTo().IsCut = true;
        world.Run(10);
        Assert.Equal(ActionOutcome.Saved, world.One.TestAlarm());
        world.RunUntil(() => world.Two.North.Point("TestAlarm") == 1, seconds: 1);
        Assert.StartsWith("TEST", world.Two.Episode.Message);
        Assert.Equal(world.One.Episode.EventId, world.Two.Episode.EventId);

        world.One.Kill();
        world.One.Start();
        var beats = world.Two.North.Point("Heartbeat");
        world.Run(55);
        Assert.InRange(world.Two.North.Point("Heartbeat") - beats, 54, 56);
        Assert.True(world.One.Episode.Active && world.Two.Episode.Active);
        world.RunUntil(() => !world.One.Episode.Active && !world.Two.Episode.Active, seconds: 6);
        Assert.Equal(world.One.Episode.EventId, world.Two.Episode.EventId);
        Assert.Equal(0, world.One.North.Point("TestAlarm"));
        Assert.Empty(world.Episodes());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_real_episode_inherits_nothing_from_a_test(bool isTesterBlind)
    {
        var world = new World(isPair: true).Started();
        world.One.LinkTo().IsCut = isTesterBlind;
        world.One.TestAlarm();
        world.One.Operate("EpisodeAlarm", alarm => alarm.AcknowledgeAsync("ada"));
        world.One.Operate("EpisodeAlarm", alarm => alarm.ShelveAsync(Shelving.OneShotShelved));
        world.Run(5);
        world.SwingBy(40);
        world.Run(70);

        var start = Assert.Single(world.Episodes()).Episode.Start;
        Assert.All(world.Instances, instance => Assert.True(
            instance.Episode is { Active: true, Acked: false, IsTest: false, Shelving: Shelving.Unshelved }
            && instance.Episode.Activation == start));
        Assert.Equal(ActionOutcome.AlarmIsActive, world.One.TestAlarm());
    }
}
