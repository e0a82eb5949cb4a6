using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Hosting;

public sealed class RestartTests
{
    private readonly World _world = new(new() { KeepsHistory = false });

    public RestartTests()
    {
        // Learning takes far longer than any test waits after its restart.
        _world.North = _world.North with { Detector = _world.North.Detector with { CalibrationScans = 600 } };
        _world.Started(seconds: 700);
    }

    private Instance Service => _world.One;

    private DetectorState State => (DetectorState)Service.North.Latest!["State"].Number;

    [Fact]
    public void A_kill_loses_nothing_that_was_learned_and_marks_the_time_down()
    {
        var killed = _world.Now;
        Service.Kill();
        _world.Run(30);
        Service.Start();
        _world.Run(2);

        Assert.Equal(DetectorState.Degraded, State);
        Assert.Equal(TagQuality.Down, _world.Stored(killed.AddSeconds(1), _world.Now)[0].Quality);
    }

    [Fact]
    public void What_cannot_be_read_at_a_start_is_not_overwritten_and_is_taken_up_when_it_can_be()
    {
        Service.Operate("SwingAlarm", alarm => alarm.SetEnabledAsync(false));
        Service.Stop();
        Service.Disk.IsFailing = true;
        Service.Start();
        _world.Run(150);
        Assert.Equal(DetectorState.Learning, State);
        Assert.Contains("history is not being stored", Service.Telemetry.Message);
        var shelved = Service.Operate("EpisodeAlarm", alarm => alarm.ShelveAsync(Shelving.OneShotShelved));
        Assert.Equal(ActionOutcome.Unsaved, shelved);

        Service.Disk.IsFailing = false;
        _world.Run(3);
        Assert.Equal(DetectorState.Monitoring, State);
        Service.Kill();
        Service.Start();
        Assert.False(Service.North.Alarms["SwingAlarm"].State.Enabled);
        Assert.Equal(Shelving.OneShotShelved, Service.North.Alarms["EpisodeAlarm"].State.Shelving);
    }

    [Fact]
    public void A_timed_shelving_outlasts_a_restart_and_ends_at_its_time()
    {
        var until = _world.Now.AddSeconds(100);
        Service.Operate("SwingAlarm", alarm => alarm.ShelveAsync(Shelving.TimedShelved, seconds: 100));
        Service.Kill();
        Service.Start();
        _world.RunUntil(() => Service.North.Alarms["SwingAlarm"].State.Shelving == Shelving.Unshelved, seconds: 101);

        Assert.Equal(until, _world.Now);
        Assert.Equal(until, Service.North.EventsOf("SwingAlarm").Last().Time);
    }
}
