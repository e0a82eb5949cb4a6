using MathNet.Numerics.Distributions;

namespace OpcSyncIndex.Detection.Tests;

/// <summary>The equations of docs/confirmed-alarm.md, each by itself.</summary>
public sealed class EvidenceTests
{
    [Fact]
    public void A_predictor_takes_out_what_the_past_explains()
    {
        var predictor = new Predictor(0);
        var shocks = Noise(1, 4000);
        var change = 0f;
        var errors = Array.ConvertAll(shocks, shock => predictor.Residual(change = 0.8f * change + shock, learns: true, mayFit: true) - shock);

        Assert.InRange(errors[2000..].Average(error => error * error), 0, 0.03);
    }

    [Fact]
    public void A_match_of_independent_noise_is_no_likelier_than_its_evidence_says()
    {
        const int Tries = 4000;
        var rung = new GroupSignals(2, new(), new Tuning { BackgroundFactor = 0 }).Main;
        var nats = Enumerable.Range(0, Tries).Select(seed => MatchOf(Noise(2 * seed, 32), Noise(2 * seed + 1, 32)).Nats(rung)).ToList();

        Assert.InRange(nats.Count(one => one > 3), 0.25 * Tries * Math.Exp(-3), Tries * Math.Exp(-3));
    }

    [Fact]
    public void One_shared_spike_is_no_evidence()
    {
        float[] x = [100, .. Noise(1, 31)];
        float[] y = [100, .. Noise(2, 31)];

        var match = MatchOf(x, y);

        Assert.InRange(match.Correlation, 0.99, 1);
        Assert.Equal(0, match.Nats(MainRung(2)));
    }

    [Fact]
    public void Two_steady_cycles_are_redundant_and_noise_is_not()
    {
        static Autocorrelation Of(float[] values)
        {
            var autocorrelation = new Autocorrelation();
            var series = new TickSeries(64);
            foreach (var value in values)
            {
                series.Add(value);
                autocorrelation.Add(series.Values);
            }
            return autocorrelation;
        }

        var cycle = Of([.. Enumerable.Range(0, 2000).Select(tick => MathF.Sin(tick))]);

        Assert.Equal(20, cycle.RedundancyWith(cycle, window: 40), tolerance: 1);
        Assert.Equal(1, Of(Noise(1, 2000)).RedundancyWith(Of(Noise(2, 2000)), window: 40), tolerance: 0.2);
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
        var rung = MainRung(2);
        foreach (var value in Noise(1, 90))
            rung.Add([100 + value, 100 - value]);
        var pattern = Match.Standardized(rung.Signals[0].Residuals, 4, new float[48]).ToArray();

        Assert.Equal(4, Link.Find(rung, pattern, tag: 0, new DelayPrior(0, 0, 6), enough: 0).Age);
        Assert.Equal(0, Link.Find(rung, pattern, tag: 1, new DelayPrior(4, 4, 6), enough: 0).Nats(rung));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_tag_has_only_as_many_samples_as_it_has_updates(bool isInterpolated)
    {
        var rung = MainRung(2);
        var polls = Noise(1, 101);
        for (var scan = 0; scan < 400; scan++)
            rung.Add([100 + 10 * float.Lerp(polls[scan / 4], polls[scan / 4 + 1], isInterpolated ? scan % 4 / 4f : 0), 100]);

        Assert.Equal(50 * rung.Tuning.SamplesPerUpdate, rung.Signals[0].MostSamples(0, 200), tolerance: 4);
    }

    [Fact]
    public void Judging_a_pair_changes_nothing()
    {
        var rung = MainRung(4);
        foreach (var row in Feed.SharedClock(1, 300, 3, members: 3, 250..))
            rung.Add([.. row, row[0]]);
        var before = StateCodec.Save(rung.Group.Transfer);

        var pair = new Nomination(Late: 1, Early: 0, Lag: 0, Window: 48);
        var alone = PairEvidence.Of(rung, pair, threshold: 1, overrating: 1).Nats;
        var followed = PairEvidence.Of(rung, pair, threshold: 1.5 * alone, overrating: 1).Nats;

        Assert.Equal(alone * (1 + rung.Tuning.FollowerCap), followed, 1e-9);
        Assert.Equal(before, StateCodec.Save(rung.Group.Transfer));
    }

    [Fact]
    public void Tags_that_match_at_distant_delays_are_overrated_and_others_are_not()
    {
        var rung = MainRung(4);
        var chance = new ChanceMatches(rung, [48], [18], sweepTicks: 1);
        var shared = Noise(9, 600);
        foreach (var (scan, row) in Feed.Noise(1, 500, 4).Index())
        {
            rung.Add([row[0] + 9 * shared[scan], row[1] + 9 * shared[scan + 40], row[2], row[3]]);
            chance.Learn();
        }

        Assert.InRange(chance.Overrating(new Nomination(0, 1, 0, 48)), 2, 20);
        Assert.Equal(1, chance.Overrating(new Nomination(2, 3, 0, 48)));
    }

    [Fact]
    public void The_least_rare_move_sets_the_evidence_of_a_coincidence()
    {
        List<Mover> movers = [new(new(0, 0), Nats: 50, TimingNats: 0), new(new(1, 0), Nats: 7, TimingNats: 1)];

        Assert.Equal(2 * 7 - 1 - Math.Log(6), Coincidence.Of(movers, tags: 4, new Tuning()).Nats, 1e-9);
    }

    [Fact]
    public void A_move_is_as_rare_as_those_of_its_size_and_direction_have_been()
    {
        var past = new PastMoves { Changes = 999 };
        for (var i = 0; i < 10; i++)
            past.Remember(marginMw: 5, changesAgo: 500);

        Assert.Equal(0.01, past.ChanceOf(5, assumedCount: 0), 1e-9);
        Assert.Equal(0.01 / 16, past.ChanceOf(10, assumedCount: 0), 1e-9);
        Assert.Equal(0, past.ChanceOf(-5, assumedCount: 0));
    }

    [Fact]
    public void A_move_is_neither_a_spike_nor_within_the_range_before()
    {
        static Move Of(Func<int, float> levelAtAge) =>
            Move.Of([.. Enumerable.Range(0, 40).Select(levelAtAge)], holdTicks: 5, transitTicks: 2, leastMw: 1);

        Assert.Equal(new Move(Direction: -1, MarginMw: 10, RangeMw: 0, HalfwayAge: 4.5, Ticks: 0), Of(age => age < 5 ? -10 : 0));
        Assert.Equal(default, Of(age => age == 4 ? 50 : 0));
        Assert.Equal(default, Of(age => age is < 5 or > 30 ? -10 : 0));
    }

    [Theory]
    [InlineData(21, 20)]
    [InlineData(35, 10)]
    public void A_fit_finds_where_a_move_begins_and_ends(int startAge, int endAge)
    {
        float[] levels = [.. Enumerable.Range(0, 50).Select(age => 100 - 30 * Math.Clamp((float)(startAge - age) / (startAge - endAge), 0, 1))];

        var fit = RampFit.Of(levels, direction: -1);

        Assert.Equal(new RampFit(startAge, endAge), fit);
        Assert.Equal(-30, fit.In(levels).SizeMw, 1e-3);
    }

    [Theory]
    [InlineData(0.85, 1, 11)]
    [InlineData(0.3, 1, 108)]
    [InlineData(0.85, 0.1, 111)]
    public void A_faint_or_resting_cycle_is_given_longer_than_a_strong_one(double usual, double activity, int ticks)
    {
        var doubt = new Doubt(new Tuning());
        doubt.Expect(usual);

        var waited = 0;
        for (; !doubt.IsBeyondLimit(ageTicks: 50); waited++)
            doubt.Add(new Agreement(Cosine: 0, activity), tickSeconds: 1);

        Assert.Equal(ticks, waited, tolerance: 0.2 * ticks);
    }

    [Fact]
    public void A_loads_part_in_a_shared_swing_leaves_out_what_it_does_alone()
    {
        var job = Plant.Job(1, 8);
        float[] Load(int seed, float megawatts)
        {
            float[] load = [.. Noise(seed, 256).Select((noise, tick) => noise + megawatts * (float)job(tick))];
            var mean = load.Average();
            return Array.ConvertAll(load, value => value - mean);
        }

        List<float[]> loads = [Load(1, 10), Load(2, 20), Load(3, 40), Load(4, 0)];

        Assert.All(SharedSwing.Of(loads[..3]).Swings.Zip([10, 20, 40]), pair => Assert.Equal(pair.Second, pair.First, tolerance: 0.15 * pair.Second));
        Assert.Equal(0, SharedSwing.Of(loads).Swings[3], tolerance: 0.5);
        Assert.Equal(8, SharedPeriod.Of(loads), tolerance: 0.2);
        Assert.Equal(0, SharedPeriod.Of([Noise(1, 256), Noise(1, 256)]));
    }

    private static Rung MainRung(int tags) => new GroupSignals(tags, new(), new()).Main;

    private static float[] Noise(int seed, int count) => [.. Normal.Samples(new Random(seed), 0, 1).Take(count).Select(value => (float)value)];

    private static float[] Standardized(float[] window)
    {
        Match.Standardize(window);
        return window;
    }

    private static Match MatchOf(float[] x, float[] y) => Match.Of(Standardized(x), Standardized(y));
}
