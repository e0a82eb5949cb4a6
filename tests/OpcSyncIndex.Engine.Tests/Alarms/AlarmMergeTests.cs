using OpcSyncIndex.Engine.Alarms;

namespace OpcSyncIndex.Engine.Tests.Alarms;

/// <summary>The orders in which two redundant instances can see, miss and hear of an activation.</summary>
public sealed class AlarmMergeTests
{
    private static readonly DateTime T0 = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly Instance _a = new();
    private readonly Instance _b = new();

    [Fact]
    public void Both_give_one_event_one_id_whoever_is_first()
    {
        _a.Report(10, active: true, since: 10);
        _b.Hear(_a);
        _b.Report(10, active: true, since: 10);
        _b.Report(30, active: false, since: 10);
        _a.Hear(_b);
        _a.Report(30, active: false, since: 10);
        _b.Hear(_a);

        Assert.Equal([(10, true), (30, false)], _a.Changes);
        Assert.Equal(_a.Told.Select(state => state.EventId), _b.Told.Select(state => state.EventId));
    }

    [Fact]
    public void Going_blind_before_the_partner_has_told_of_the_episode_clears_nothing()
    {
        _a.Hear(_b);
        _a.Report(10, active: true, since: 10);
        _a.Report(11, active: true, since: 10, blind: true);
        _a.Hear(_b);
        Assert.True(_a.Alarm.State.Active);
    }

    [Fact]
    public void A_blind_instance_follows_its_partner_and_does_not_repeat_its_stale_episode()
    {
        _a.Report(10, active: true, since: 10);
        _b.Report(11, active: true, since: 11);
        _a.Report(12, active: true, since: 10, blind: true);
        foreach (var (time, active, since) in new[] { (30, false, 11), (50, true, 50), (60, false, 50) })
        {
            _b.Report(time, active, since);
            _a.Hear(_b);
        }

        _a.Report(70, active: true, since: 10);
        Assert.Equal([(10, true), (30, false), (50, true), (60, false)], _a.Changes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_instance_that_was_killed_in_an_episode_does_not_bring_it_back(bool isAnotherOpen)
    {
        _a.Report(10, active: true, since: 10);
        _b.Report(10, active: true, since: 10);
        _b.Report(30, active: false, since: 10);
        _b.Report(50, isAnotherOpen, since: isAnotherOpen ? 50 : 10);
        var before = _b.Alarm.State;

        var restarted = new Instance(_a.Alarm.State with { Quality = AlarmQuality.Lost });
        restarted.Hear(_b);
        restarted.Report(60, active: true, since: 10);
        _b.Hear(restarted);
        Assert.All([restarted.Alarm.State, _b.Alarm.State], state => Assert.Equal((isAnotherOpen, before.Activation), (state.Active, state.Activation)));
    }

    [Fact]
    public void A_shelving_of_months_is_restored() =>
        Assert.Equal(Shelving.TimedShelved, new Instance(new() { Shelving = Shelving.TimedShelved, ShelvedUntil = DateTime.UtcNow.AddDays(100) }).Alarm.State.Shelving);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_old_acknowledgement_from_a_dead_or_restarting_partner_does_not_reach_a_later_alarm(bool isAlive)
    {
        _b.Report(10, active: true, since: 10);
        _b.Report(11, active: true, since: 10, blind: isAlive);
        _a.Report(100, active: true, since: 100);
        _a.Alarm.Merge(_b.Alarm.State with { Acked = true }, isAlive);
        Assert.Equal((true, false, T0.AddSeconds(100)), (_a.Alarm.State.Active, _a.Alarm.State.Acked, _a.Alarm.State.Activation));
    }

    [Fact]
    public void An_episode_that_was_missed_is_kept_until_it_is_acknowledged()
    {
        _b.Report(10, active: true, since: 10);
        _b.Report(30, active: false, since: 10);
        _a.Hear(_b);
        Assert.Equal((false, true), (_a.Alarm.State.Active, _a.Alarm.State.Retain));
        _a.Alarm.Merge(_b.Alarm.State with { Acked = true }, partnerIsAlive: true);
        Assert.False(_a.Alarm.State.Retain);
    }

    private sealed class Instance
    {
        private static readonly Dictionary<string, AlarmDetail> NoDetails = [];

        private readonly Lock _lock = new();
        private readonly Recorder _clients = new(TimeProvider.System);

        public Instance(AlarmState? restored = null)
        {
            var archive = new MemoryArchive(new MemoryStore(), new Disk("a"), []);
            var parts = new AlarmParts(_lock, archive, TimeProvider.System, new LogBook());
            var definition = new AlarmDefinition("North", "Alarm", "Input") { IsOfProcess = true };
            Alarm = new Alarm(definition, new AlarmState(), _clients.Serve, parts);
            lock (_lock)
                Alarm.Restore(restored);
            if (restored is null)
                Report(0, active: false, since: 0);
        }

        public Alarm Alarm { get; }

        public List<AlarmState> Told => [.. _clients.EventsOf("Alarm")];

        public IEnumerable<(double, bool)> Changes => Told
            .Where((state, index) => state.Active != (index > 0 && Told[index - 1].Active))
            .Select(state => ((state.Time - T0).TotalSeconds, state.Active));

        public void Report(int time, bool active, int since, bool blind = false)
        {
            var quality = blind ? AlarmQuality.Lost : AlarmQuality.Good;
            lock (_lock)
                Alarm.Report(new(T0.AddSeconds(time), active, T0.AddSeconds(since), 500, "", quality, NoDetails));
        }

        public void Hear(Instance other) =>
            Alarm.Merge(AlarmStateCodec.FromBytes(other.Alarm.State.ToBytes())!, partnerIsAlive: true);
    }
}
