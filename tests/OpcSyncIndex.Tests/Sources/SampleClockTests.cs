using Microsoft.Extensions.Time.Testing;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;

namespace OpcSyncIndex.Tests.Sources;

/// <summary>Telemetry that no real server can be made to send on cue, on a clock that the test moves.</summary>
public sealed class SampleClockTests : IAsyncDisposable
{
    private static readonly DateTime ServerStart = new(2026, 1, 15, 12, 0, 0, DateTimeKind.Utc);

    // Hours behind the server.
    private readonly FakeTimeProvider _time = new(ServerStart.AddHours(-2));
    private readonly SampleClock _clock = new(SampleTime.Source);
    private readonly Recorder _output = new();
    private readonly LogBook _log = new();
    private readonly SemaphoreSlim _backfills = new(1);
    private readonly LiveGroup _group;
    private readonly Source _source;
    private DateTime _server = ServerStart;
    private int _fallbacks;

    public SampleClockTests()
    {
        _source = new(Bench.SourceAt(), null!, _time, _log);
        _group = new(Bench.Group() with { Detector = new() }, _output, _backfills, _time, _log);
        _group.Attach(new Dictionary<string, Source> { ["ems"] = _source });
    }

    public async ValueTask DisposeAsync()
    {
        await _group.DisposeAsync();
        await _source.DisposeAsync();
        _backfills.Dispose();
    }

    [Theory]
    [InlineData("missing", 10)]
    [InlineData("frozen", 9)]
    [InlineData("future", 10)]
    [InlineData("past", 10)]
    [InlineData("extreme", 10)]
    public void One_tags_unusable_stamps_give_way_to_the_servers_and_are_counted(string fault, int fallbacks)
    {
        for (var second = 0; second < 10; second++, Pass(1))
        {
            var stamp = fault switch { "missing" => default, "frozen" => ServerStart, "future" => _server.AddHours(1), "past" => _server.AddHours(-1), _ => DateTime.MaxValue };
            Deliver((0, second, _server), (1, second, _server), (2, second, stamp));
        }

        Assert.Equal(fallbacks, _fallbacks);
        Assert.Equal(Enumerable.Range(0, 10).Select(second => (ServerStart.AddSeconds(second), (double)second)), _output.Live.Select(scan => (scan.Time, scan.PowerMw[2])));
    }

    [Fact]
    public void An_unchanged_value_stands_while_the_source_is_heard_and_no_longer()
    {
        Deliver((0, 1, _server), (1, 2, _server), (2, 3, _server));
        for (var second = 0; second < 100; second++)
        {
            Pass(1);
            Deliver();
        }

        Assert.Equal((_server.AddSeconds(-2), ScanQuality.Good), (_output.Latest!.Time, _output.Latest.Quality));
        var lastHeard = _server;
        Pass(2.5);
        Assert.True(_output.Latest.Time < lastHeard);

        _group.Lose(_source);
        Assert.Equal(ScanQuality.Bad, _output.Latest.Quality);
        Pass(10);
        Assert.Equal(lastHeard.AddSeconds(10), _output.Latest.Time);
        Assert.All(_output.Live.Where(scan => scan.Time >= lastHeard), scan => Assert.Equal(ScanQuality.Bad, scan.Quality));
    }

    [Fact]
    public void The_wait_for_a_first_value_leaves_no_hole()
    {
        for (var second = 0; second < 5; second++, Pass(1))
            Deliver();
        Deliver((0, 1, _server), (1, 2, _server), (2, 3, _server));

        Assert.Equal(Enumerable.Range(0, 6).Select(second => (ServerStart.AddSeconds(second), second == 5)), _output.Live.Select(scan => (scan.Time, scan.IsWhole)));
    }

    [Fact]
    public void A_late_sample_is_counted_and_an_older_one_does_not_replace_it()
    {
        for (var second = 0; second < 12; second++, Pass(1))
        {
            Deliver((0, second, _server), (1, second, _server));
            if (second == 6)
                Deliver((2, 7, ServerStart.AddSeconds(2)), (2, 5, ServerStart.AddSeconds(1)));
        }

        Assert.Equal((2, 7, 0), (_output.Latest!.Diagnostics.LateSamples, _output.Latest.PowerMw[2], _fallbacks));
    }

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    [InlineData(-20)]
    public void The_scans_follow_a_step_of_the_servers_clock_and_ignore_one_of_ours(int seconds)
    {
        for (var second = 0; second < 15; second++, Pass(1))
        {
            if (second == 5)
                _server = _server.AddSeconds(seconds);
            if (second == 10)
                _time.AdjustTime(_time.GetUtcNow().AddSeconds(seconds));
            Deliver((0, second, _server), (1, second, _server), (2, second, _server));
            Assert.Equal((_server, second), (_output.Latest!.Time, _output.Latest.PowerMw[0]));
        }

        Assert.Equal(15, _output.Live.Count);
    }

    private void Pass(double seconds)
    {
        _server = _server.AddSeconds(seconds);
        _time.Advance(TimeSpan.FromSeconds(seconds));
        _group.Tick();
    }

    private void Deliver(params (int Tag, double Value, DateTime Stamp)[] changes)
    {
        var values = Array.ConvertAll(changes, change => new TagValue(_group.Tags[change.Tag], new(change.Value, StatusCode.Good, change.Stamp, _server), IsInitial: false));
        _clock.Observe(values, _server, _server);
        var samples = changes.Zip(values, (change, value) =>
        {
            var (time, isFallback) = _clock.TimeOf(_group.Tags[change.Tag].Stamps, value.Value, isInitial: false);
            _fallbacks += isFallback ? 1 : 0;
            return new Sample(_group.Tags[change.Tag], time, change.Value, IsInitial: false);
        });
        _group.Accept(_source, [.. samples], _clock.Horizon, _clock.SteppedBack);
    }
}
