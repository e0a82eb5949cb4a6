using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Hosting;

public sealed class ReloadTests
{
    [Fact]
    public void Adding_a_substation_changes_no_stored_result_loses_no_scan_and_blames_nobody()
    {
        var world = new World().Started(seconds: 100);
        var edited = world.Now;
        var before = Results();
        world.North = world.GroupOf("North", "A", "B", "C", "D");
        world.One.Reload();
        world.Run(6);

        Assert.Equal((int)DetectorState.Monitoring, world.One.North.Latest!["State"].Number);
        world.Run(60);
        Assert.Equal(before, Results());
        world.AssertStoredWhole(edited.AddSeconds(1));
        Assert.Equal(166, world.One.North.Live.Count(scan => scan.IsWhole));
        Assert.Empty(world.One.North.EventsOf("TelemetryAlarm"));

        List<TagValue> Results() => [.. world.Stored(World.Start, edited).SelectMany(scan => scan.Values[..13])];
    }

    [Fact]
    public void A_changed_threshold_keeps_what_was_learned()
    {
        var world = new World(new() { KeepsHistory = false }).Started(seconds: 100);
        world.North = world.North with { Detector = world.North.Detector with { CusumThreshold = 7 } };
        world.One.Reload();
        world.Run(1);

        var scan = world.One.North.Latest!;
        Assert.Equal([7, (int)DetectorState.Monitoring], [scan["CusumThreshold"].Number, scan["State"].Number]);
    }

    [Fact]
    public void While_a_reload_waits_for_the_store_scans_and_operators_go_on()
    {
        var world = new World().Started();
        var hang = new TaskCompletionSource();
        world.One.Disk.Hang = hang.Task;
        world.Settings =
            world.Settings with { Groups = [world.GroupOf("North", "A", "B"), world.GroupOf("South", "C", "D")] };
        var reloading = world.One.Reload();
        world.Run(30);

        Assert.False(reloading.IsCompleted);
        Assert.Equal(world.Now, world.One.North.Latest!.Time);
        Assert.Equal(3, world.One.North.Latest.PowerMw.Length);
        Assert.Equal(ActionOutcome.Saved, world.One.Operate("SwingAlarm", alarm => alarm.SetEnabledAsync(false)));

        hang.SetResult();
        world.RunUntil(() => world.One.Clients["South"].Latest is { IsWhole: true }, seconds: 3);
        Assert.Equal(2, world.One.North.Latest.PowerMw.Length);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_removed_groups_alarm_state_does_not_come_back_with_its_name(bool whileStopped)
    {
        var world = new World().Started();
        world.One.Operate("SwingAlarm", alarm => alarm.SetEnabledAsync(false));
        foreach (var name in (string[])["South", "North"])
        {
            world.North = world.North with { Name = name };
            if (whileStopped)
            {
                world.One.Stop();
                world.One.Start();
            }

            world.One.Reload();
            world.Run(5);
        }

        Assert.True(
            world.One.North.Alarms["SwingAlarm"].State is { Enabled: true, Message: "No swing above the limit" });
    }

    [Fact]
    public void A_loop_that_fails_is_logged_shown_and_goes_on()
    {
        var world = new World().Started();
        Assert.Null(world.One.Engine.Problem);
        var source = world.One.Clients["Sources.ems"];
        source.Fault = new InvalidOperationException("Broken");
        world.Run(11);
        Assert.Equal("Updating the status fails: Broken", world.One.Engine.Problem);
        Assert.Equal(1, world.One.Log.Count("Updating the status has failed"));

        source.Fault = null;
        var shown = source.Live.Count;
        world.RunUntil(() => world.One.Engine.Problem is null && source.Live.Count > shown, seconds: 12);
    }
}
