using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Redundancy;

public sealed class PairTests
{
    private const string Alarm = "SwingAlarm";

    private readonly World _world = new(new() { KeepsHistory = false }, isPair: true);

    public PairTests()
    {
        _world.North = _world.North with { SwingLimitMw = 30 };
        _world.Started();
    }

    [Fact]
    public void An_instance_that_was_blind_catches_up_from_what_its_partner_stored()
    {
        _world.Cut(seconds: 100);
        Assert.True(_world.One.Engine.ServiceLevel < _world.Two.Engine.ServiceLevel);
        _world.Run(4);

        _world.AssertStoredWhole(World.Start.AddSeconds(50));
        Assert.Equal(TagQuality.Good, _world.One.North.Latest!.Quality);
        Assert.Equal(_world.Two.North.Latest!.Index, _world.One.North.Latest.Index);
    }

    [Fact]
    public void History_is_good_although_the_partner_dies_while_an_instance_catches_up()
    {
        _world.Cut(seconds: 100);
        _world.RunUntil(() => _world.One.North.Latest!.Quality == TagQuality.Uncertain, seconds: 10);
        _world.Two.Kill();
        _world.Run(20);

        var stored = _world.Stored(World.Start.AddSeconds(50), _world.One.North.Latest!.Time);
        Assert.All(stored, scan => Assert.Equal(TagQuality.Good, scan.Quality));
        _world.AssertStoredWhole(World.Start.AddSeconds(50));
    }

    [Fact]
    public void A_blind_instance_shows_its_partners_alarm_and_takes_the_acknowledgement_for_both()
    {
        _world.One.LinkTo().IsCut = true;
        _world["A"].Swing = time => time.Second % 2 * 50;
        _world.RunUntil(() => StateOn(_world.One).Active, seconds: 10);

        var eventId = StateOn(_world.Two).EventId;
        Assert.Equal(
            ActionOutcome.Saved, _world.One.Operate(Alarm, alarm => alarm.AcknowledgeAsync("ada", eventId, "seen")));
        _world.RunUntil(() => StateOn(_world.Two) is { Acked: true, Comment: "seen" }, seconds: 1);
    }

    [Fact]
    public void A_dead_partner_does_not_bring_back_the_alarm_state_of_a_removed_group()
    {
        _world["A"].Swing = time => time.Second % 2 * 50;
        _world.RunUntil(() => StateOn(_world.Two).Active, seconds: 10);
        _world.Two.Operate(Alarm, alarm => alarm.ShelveAsync(Shelving.TimedShelved, seconds: 3600));
        _world.Two.Kill();
        _world["A"].Swing = null;
        foreach (var name in (string[])["South", "North"])
        {
            _world.Run(20);
            _world.North = _world.North with { Name = name };
            _world.One.Reload();
        }

        _world.Run(5);
        Assert.True(StateOn(_world.One) is { Retain: false, Shelving: Shelving.Unshelved });
    }

    private static AlarmState StateOn(Instance instance) => instance.North.Alarms[Alarm].State;
}
