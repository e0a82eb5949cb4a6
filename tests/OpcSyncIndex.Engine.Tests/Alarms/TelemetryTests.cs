using OpcSyncIndex.Engine.Alarms;

namespace OpcSyncIndex.Engine.Tests.Alarms;

public sealed class TelemetryTests
{
    [Fact]
    public void A_lost_source_is_named_and_its_tags_are_not()
    {
        var world = new World().Started();
        world.Cut(seconds: 10);
        Assert.Equal("North: No detection: source ems is lost", world.One.Telemetry.Message);
        world.RunUntil(() => !world.One.Telemetry.Active, seconds: 7);
    }

    [Fact]
    public void A_tag_that_flickers_is_named_once()
    {
        var world = new World().Started();
        for (var second = 0; second < 100; second++)
        {
            world["B"].IsBad = second % 3 == 0;
            world.Run(1);
        }

        var raised = Assert.Single(world.One.North.EventsOf("TelemetryAlarm"));
        Assert.Equal("North: Degraded: B is bad or missing", raised.Message);
    }

    [Fact]
    public void Breaks_that_are_each_too_short_for_the_alarm_raise_it_together()
    {
        var world = new World(new() { KeepsHistory = false }).Started();
        for (var cuts = 0; cuts < 7; cuts++)
        {
            world.Cut(seconds: 2);
            world.Run(6);
        }

        Assert.True(world.One.Telemetry.Active);
        Assert.Equal(
            "North: No detection: its scans keep breaking off; source ems is lost", world.One.Telemetry.Message);
        world.RunUntil(() => !world.One.Telemetry.Active, seconds: 20);
    }

    [Fact]
    public void Scans_that_wait_for_a_clock_which_was_set_back_say_so()
    {
        var world = new World().Started();
        world.Ems.Clock = TimeSpan.FromSeconds(-58);
        world.RunUntil(() => world.One.Telemetry.Active, seconds: 55);

        Assert.Contains("the clock of source ems was set back", world.One.Telemetry.Message);
        Assert.Equal(AlarmQuality.Lost, world.One.North.Alarms["EpisodeAlarm"].State.Quality);
        world.RunUntil(() => world.One.Engine.ServiceLevel == 1, seconds: 1);
        world.RunUntil(() => !world.One.Telemetry.Active, seconds: 30);
    }

    [Fact]
    public void A_fault_of_our_own_in_one_group_is_named_and_stops_no_other()
    {
        var world = new World();
        world.Settings = world.Settings with { Groups = [world.North, world.GroupOf("South", "C", "D")] };
        world.Started();
        world.One.North.Fault = new InvalidOperationException("Broken");
        world.Run(60);

        Assert.StartsWith("North: No detection: OpcSyncIndex has failed", world.One.Telemetry.Message);
        Assert.Equal(world.Now, world.One.Clients["South"].Latest!.Time);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_source_alarm_that_is_put_aside_suppresses_nothing(bool isShelved)
    {
        var world = new World().Started();
        world.One.LinkTo().IsCut = true;
        world.RunUntil(() => world.One.Telemetry is { Active: true, Suppressed: true }, seconds: 10);
        var suppressed = world.One.Telemetry.SuppressedChanged;
        world.Run(3);
        world.One.Operate("TelemetryAlarm", alarm => alarm.AcknowledgeAsync("ada"));
        Assert.True(world.One.Telemetry.Time > suppressed);
        Assert.Equal(suppressed, world.One.Telemetry.SuppressedChanged);

        var source = world.One.Clients["Sources.ems"].Alarms["SourceAlarm"];
        world.One.Operate("TelemetryAlarm", _ =>
            isShelved ? source.ShelveAsync(Shelving.TimedShelved, 30) : source.SetEnabledAsync(false));
        world.RunUntil(() => !world.One.North.EventsOf("TelemetryAlarm").Last().Suppressed, seconds: 2);
        Assert.True(world.One.Telemetry.Active && world.One.Telemetry.SuppressedChanged > suppressed);

        world.Run(45);
        Assert.Equal(isShelved, world.One.Telemetry.Suppressed);
    }

    [Fact]
    public void A_disabled_store_alarm_suppresses_nothing()
    {
        var world = new World().Started();
        var store = world.One.Clients["SyncIndex"].Alarms["StoreAlarm"];
        world.One.Operate("TelemetryAlarm", _ => store.SetEnabledAsync(false));
        world.One.Disk.IsFailing = true;
        world.RunUntil(() => world.One.Telemetry.Active, seconds: 10);
        Assert.False(world.One.Telemetry.Suppressed);
    }
}
