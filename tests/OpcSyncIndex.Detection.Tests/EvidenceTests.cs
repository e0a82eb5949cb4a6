using MathNet.Numerics.Distributions;

namespace OpcSyncIndex.Detection.Tests;

/// <summary>The equations of docs/method.md, each by itself.</summary>
public sealed class EvidenceTests
{
    [Fact]
    public void A_predictor_takes_out_what_the_past_explains()
    {
        var predictor = new Predictor(0);
        var shocks = Noise(1, 4000);
        var change = 0f;
        var errors = Array.ConvertAll(shocks, shock => predictor.Residual(change = 0.8f * change + shock, learns: true) - shock);

        Assert.InRange(errors[2000..].Average(error => error * error), 0, 0.03);
    }

    [Fact]
    public void A_match_of_independent_noise_is_no_likelier_than_its_evidence_says()
    {
        const int Tries = 4000;
        var nats = Enumerable.Range(0, Tries).Select(seed => MatchOf(Noise(2 * seed, 32), Noise(2 * seed + 1, 32)).Nats(1)).ToList();

        Assert.InRange(nats.Count(one => one > 3), 0.25 * Tries * Math.Exp(-3), Tries * Math.Exp(-3));
    }

    [Fact]
    public void One_shared_spike_is_no_evidence()
    {
        float[] x = [100, .. Noise(1, 31)];
        float[] y = [100, .. Noise(2, 31)];

        var match = MatchOf(x, y);

        Assert.InRange(match.Correlation, 0.99, 1);
        Assert.Equal(0, match.Nats(1));
    }

    [Fact]
    public void Two_steady_cycles_are_redundant_and_noise_is_not()
    {
        float[] Cycle() => Standardized([.. Enumerable.Range(0, 256).Select(tick => MathF.Sin(tick))]);

        Assert.Equal(32, Match.UsualRedundancy(Cycle(), Cycle(), window: 64), tolerance: 1);
        Assert.Equal(1, Match.UsualRedundancy(Standardized(Noise(1, 256)), Standardized(Noise(2, 256)), window: 64), tolerance: 0.2);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(9, 0)]
    [InlineData(4.5, 3.22)]
    [InlineData(-20, double.PositiveInfinity)]
    public void A_delay_costs_nothing_if_it_is_none_or_the_learned_one(double age, double nats) =>
        Assert.Equal(nats, new DelayPrior(Plain: 0, Expected: 9, Reach: 6).Cost(age), 2);

    [Fact]
    public void A_link_finds_the_delay_and_refuses_a_mirror()
    {
        var noise = Noise(1, 200);
        var early = new TickSeries();
        var mirror = new TickSeries();
        Array.ForEach(noise, early.Add);
        Array.ForEach(noise, value => mirror.Add(-value));
        var pattern = Link.Read(early, 4, new float[48]).ToArray();

        Assert.Equal(4, Link.Find(pattern, early, new DelayPrior(0, 0, 6), enough: 0).Age);
        Assert.Equal(0, Link.Find(pattern, mirror, new DelayPrior(4, 4, 6), enough: 0).Nats);
    }

    [Fact]
    public void The_least_rare_event_sets_the_evidence_of_a_coincidence()
    {
        var coincidence = new Coincidence(new GroupSignals(4, 1, 6, new()));
        coincidence.Begin(0, nats: 50);
        coincidence.Add(new Participant(1, 0), nats: 7, ticksOfFreedom: 1);

        Assert.Equal(2 * 7 - Math.Log(6), coincidence.Nats(), 1e-9);
    }

    [Fact]
    public void An_event_is_as_rare_as_those_of_its_size_have_been()
    {
        var habit = new Habit(memory: 10_000) { Chances = 999 };
        for (var i = 0; i < 10; i++)
            habit.Remember(size: 5, tick: 0);

        Assert.Equal(0.01, habit.ChanceOf(5, tick: 1000, priorCount: 0), 1e-9);
        Assert.Equal(0.01 / 16, habit.ChanceOf(10, tick: 1000, priorCount: 0), 1e-9);
    }

    [Fact]
    public void A_step_is_neither_a_spike_nor_a_ramp()
    {
        static StepShape? Of(Func<int, float> levelAtAge) => StepShape.Of([.. Enumerable.Range(0, 40).Select(levelAtAge)], after: 5);

        Assert.Equal(new StepShape(-1, 10, 10, 4), Of(age => age < 5 ? -10 : 0));
        Assert.Null(Of(age => age == 4 ? 50 : 0));
        Assert.Null(Of(age => -age));
    }

    [Fact]
    public void A_tone_has_its_waves_amplitude_and_phase()
    {
        static Tone Of(double lead) => Tone.Of(
            [.. Enumerable.Range(0, 60).Select(age => (float)(3 * (Math.Sin((lead - age) * Math.PI / 10) - Math.Sin((lead - age - 1) * Math.PI / 10))))],
            periodTicks: 20);

        Assert.Equal(3, Of(0).Amplitude, 1e-4);
        Assert.Equal(1, Of(0).Evenness, 1e-4);
        Assert.Equal(2 * Math.PI / 10, Of(2).Coherence(Of(0)).Phase, 1e-4);
    }

    [Theory]
    [InlineData(0.85, 10)]
    [InlineData(0.3, 108)]
    public void A_faint_track_is_given_longer_than_a_strong_one(double usual, int ticks)
    {
        var release = new Release(new GroupSignals(2, 1, 6, new()));
        release.Begin(usual);

        var waited = 0;
        for (; !release.IsOver(ageTicks: 50, periodTicks: 0); waited++)
            release.Add(0);

        Assert.Equal(ticks, waited, tolerance: 0.2 * ticks);
    }

    [Fact]
    public void A_loads_part_in_a_shared_swing_leaves_out_what_it_does_alone()
    {
        var job = Plant.Job(1, 8);
        float[] Load(int seed, float megawatts)
        {
            float[] load = [.. Noise(seed, 320).Select((noise, tick) => noise + megawatts * (float)job(tick))];
            SharedSwing.Detrend(load);
            return load;
        }

        List<float[]> loads = [Load(1, 10), Load(2, 20), Load(3, 40), Load(4, 0)];

        Assert.All(SharedSwing.PeakToPeak(loads[..3]).Zip([10, 20, 40]), pair => Assert.Equal(pair.Second, pair.First, tolerance: 0.15 * pair.Second));
        Assert.Equal(0, SharedSwing.PeakToPeak(loads)[3], tolerance: 0.5);
        Assert.Equal(8, SharedPeriod.Of(loads), tolerance: 0.2);
        Assert.Equal(0, SharedPeriod.Of([Noise(1, 320), Noise(1, 320)]));
    }

    private static float[] Noise(int seed, int count) => [.. Normal.Samples(new Random(seed), 0, 1).Take(count).Select(value => (float)value)];

    private static float[] Standardized(float[] window)
    {
        Match.Standardize(window);
        return window;
    }

    private static Match MatchOf(float[] x, float[] y) => Match.Of(Standardized(x), Standardized(y));
}
