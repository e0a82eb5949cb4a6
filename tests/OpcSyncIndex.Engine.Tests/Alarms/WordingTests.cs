using System.Globalization;
using System.Text.RegularExpressions;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Engine.Redundancy;

namespace OpcSyncIndex.Engine.Tests.Alarms;

/// <summary>What the episode and limit alarms tell an operator, and when they must be acknowledged again.</summary>
public sealed class WordingTests
{
    private static readonly DateTime Start = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly Random _random = new(1);
    private readonly Detector _detector = new(["A", "B", "C", "D"], new() { SubstationSwingLimitMw = 15 });
    private readonly EpisodeWatch _episodes = new("North", EpisodeWatch.Initial);
    private readonly LimitWatch _limits = new("North", LimitWatch.Initial);
    private readonly HashSet<AlarmReport> _limitReports = [];
    private int _seconds;

    [Fact]
    public void The_message_follows_the_load_and_ends_with_the_peak()
    {
        Play(300);
        Play(100, first: 11);
        Assert.Equal(22, LeadingMw(), tolerance: 2.5);

        Play(20, first: 22);
        Assert.Equal(44, LeadingMw(), tolerance: 4.4);

        Play(100, first: 5);
        Assert.Equal(10, LeadingMw(), tolerance: 2);

        Play(100);
        Assert.Matches(@"^North: Ended, after a peak of 4[45][\d.]* MW cycle at [AB] \(", _episodes.Report.Message);
    }

    [Fact]
    public void A_second_episode_renews_the_alarm_which_clears_with_the_last()
    {
        Play(300);
        Play(300, first: 10);
        var since = _episodes.Report.Since;

        Play(100, first: 10, second: 30);
        Assert.Equal((1, since), (_episodes.Report.Renewals, _episodes.Report.Since));
        Assert.Matches(@"^North: 6\d[\d.]* MW cycle at [CD] .*\. Also 2\d[\d.]* MW cycle at [AB] ", _episodes.Report.Message);

        Play(100, second: 30);
        Assert.Equal((true, 1, since), (_episodes.Report.IsActive, _episodes.Report.Renewals, _episodes.Report.Since));
        Play(100);
        Assert.False(_episodes.Report.IsActive);
    }

    [Fact]
    public void The_limit_alarm_does_not_chatter_and_is_renewed_only_for_a_new_substation()
    {
        for (var burst = 0; burst < 10; burst++)
        {
            Play(8, first: 20);
            Play(40);
        }

        Assert.InRange(_limitReports.Count, 1, 3);
        Assert.Equal((true, 0), (_limits.Report.IsActive, _limits.Report.Renewals));

        Play(20, second: 40);
        Assert.Equal(1, _limits.Report.Renewals);
        Play(70);
        Assert.Matches(@"^North: Within the limits again, after peaks of [CD] swing 4\d[\d.]* MW \(limit 15\), ", _limits.Report.Message);
    }

    [Fact]
    public void A_partners_copy_of_a_void_acknowledgement_does_not_come_back()
    {
        var acknowledged = new AlarmState().Raise(Start).Acknowledge(Start.AddMinutes(1));
        var renewed = AlarmStateCodec.FromBytes(acknowledged.Renew(Start.AddMinutes(2)).ToBytes())!;

        Assert.False(renewed.Merge(acknowledged, isOfProcess: true).Acked);
        Assert.False(acknowledged.Merge(renewed, isOfProcess: true).Acked);
        Assert.True(renewed.Merge(renewed.Acknowledge(Start.AddMinutes(3)), isOfProcess: true).Acked);
    }

    private double LeadingMw() =>
        double.Parse(Regex.Match(_episodes.Report.Message, @"^North: ([\d.]+) MW").Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>A and B share one job of so many MW, and C and D another.</summary>
    private void Play(int seconds, double first = 0, double second = 0)
    {
        for (var end = _seconds + seconds; _seconds < end; _seconds++)
        {
            double[] jobs = [first * _random.Next(2), second * _random.Next(2)];
            double[] power = [.. Enumerable.Range(0, 4).Select(tag => 100 + jobs[tag / 2] + (0.5 * _random.NextDouble()))];
            var scan = _detector.Process(Start.AddSeconds(_seconds), power);
            _episodes.Observe(scan);
            _limits.Observe(scan);
            _limitReports.Add(_limits.Report);
        }
    }
}
