using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>
/// The test for a smooth or steady shared cycle, which leaves too few independent samples for the <see cref="MatchTest"/>:
/// several tags start a cycle that is new and rare for them, at one time, with one period, and in phase but for their delays.
/// </summary>
internal sealed class CycleTest : IEpisodeTest
{
    /// <summary>Chosen: cycles are slow to start, so the bands are examined only this often.</summary>
    private const int Interval = 4;

    /// <summary>Chosen: starts are remembered for a day at 1 s.</summary>
    private const int MemoryTicks = 86_400;

    /// <summary>Chosen: a start can be joined until it is this many times as old as its proof took. Then it is usual.</summary>
    private const double NewForProofs = 2.5;

    /// <summary>Fitted: the least <see cref="Tone.Evenness"/> of a cycle.</summary>
    private const double LeastEvenness = 0.45;

    /// <summary>Fitted: the least share of a tag's swings, by variance, that its cycle makes up.</summary>
    private const double LeastShare = 0.2;

    /// <summary>Fitted: the least coherence of two cycles.</summary>
    private const double LeastCoherence = 0.85;

    /// <summary>Fitted: the least correlation of their whole swings.</summary>
    private const double LeastCorrelation = 0.4;

    /// <summary>Fitted: two starts are at one time within this many periods, and ticks, beyond their delay.</summary>
    private const double StartCycles = 1;
    private const double StartTicks = 8;

    /// <summary>Fitted: minus the logarithm of the chance that two independent starts agree in period and phase.</summary>
    private const double AgreementNats = 2;

    /// <summary>Fitted: a start must also be even, large and lasting, which the evidence does not count.</summary>
    private const double SparsenessNats = 2;

    /// <summary>Chosen: so many starts are assumed before any is seen.</summary>
    private const double PriorStarts = 0.5;

    private readonly GroupSignals _group;
    private readonly Bands _bands;
    private readonly BandMeter[] _meters;
    private readonly Habit[] _habits;
    private readonly Start[] _starts;
    private readonly Coincidence _coincidence;
    private readonly double _threshold;

    public CycleTest(GroupSignals group)
    {
        _group = group;
        _bands = new Bands(group.TickSeconds);
        _meters = [.. group.Tags.Select(_ => new BandMeter(_bands))];
        _habits = [.. group.Tags.Select(_ => new Habit(MemoryTicks))];
        _starts = new Start[group.Tags.Length];
        _coincidence = new Coincidence(group);
        _threshold = group.Threshold(-SparsenessNats);
    }

    public double Evidence { get; private set; }

    public Finding? Run()
    {
        for (var tag = 0; tag < _meters.Length; tag++)
        {
            var signal = _group.Tags[tag];
            if (signal.Run < 1)
                continue;
            _meters[tag].Add(signal.SqueezedChange, learns: signal.Learning != Learning.Nothing);
            _habits[tag].Chances++;
        }
        if (_group.Tick % Interval != 0)
            return null;

        for (var tag = 0; tag < _meters.Length; tag++)
            Observe(tag);
        Evidence = 0;
        for (var tag = 0; tag < _meters.Length; tag++)
        {
            if (_starts[tag].SeenAt != _group.Tick)
                continue;
            var span = Gather(tag);
            Evidence = Math.Max(Evidence, _coincidence.Nats() / _threshold);
            if (Evidence >= 1)
                return new Finding(FindingSource.Cycle, _coincidence.Participants(), span, Evidence);
        }
        return null;
    }

    public void Transfer(StateCodec state)
    {
        Evidence = state.Field(Evidence);
        for (var tag = 0; tag < _meters.Length; tag++)
        {
            _meters[tag].Transfer(state);
            _habits[tag].Transfer(state);
            var start = _starts[tag];
            _starts[tag] = new Start(
                state.Count(start.Band, _bands.Count - 1),
                state.Field(start.AmplitudeMw),
                state.Field(start.Nats),
                state.Field(start.BeganAt),
                state.Field(start.SeenAt));
        }
    }

    /// <summary>Finds the tag's largest new cycle, and makes usual what has been loud for long.</summary>
    private void Observe(int tag)
    {
        var meter = _meters[tag];
        var mayLearn = _group.Tags[tag].Learning != Learning.Nothing;
        var largest = default(Start);
        for (var band = 0; band < _bands.Count; band++)
        {
            var ticks = meter.LoudTicks(band);
            if (ticks < _bands.ProofTicks[band])
                continue;
            if (ticks > NewForProofs * _bands.ProofTicks[band])
            {
                if (mayLearn)
                    meter.Accept(band);
                continue;
            }
            var amplitude = IsPeak(meter, band) ? AmplitudeOfCycle(tag, band, ticks) : 0;
            if (amplitude > largest.AmplitudeMw)
                largest = new Start(band, amplitude, 0, _group.Tick - ticks, _group.Tick);
        }

        ref var start = ref _starts[tag];
        if (largest.AmplitudeMw > 0)
        {
            var chance = _habits[tag].ChanceOf(largest.AmplitudeMw, _group.Tick, PriorStarts);
            start = largest with { Nats = -Math.Log(chance) };
        }
        else if (start.AmplitudeMw > 0 && _group.Tick - start.SeenAt > _bands.ProofTicks[start.Band])
        {
            if (mayLearn)
                _habits[tag].Remember(start.AmplitudeMw, _group.Tick);
            start = default;
        }
    }

    private bool IsPeak(BandMeter meter, int band) => !IsOutdone(meter, band, band - 1) && !IsOutdone(meter, band, band + 1);

    /// <summary>Whether a neighbour is louder, and has been loud for long enough to count.</summary>
    private bool IsOutdone(BandMeter meter, int band, int neighbour)
    {
        if (neighbour < 0 || neighbour == _bands.Count || meter.LoudTicks(neighbour) < _bands.ProofTicks[band] / 2)
            return false;
        return meter.LoudPower(neighbour) > meter.LoudPower(band);
    }

    /// <summary>The amplitude in MW, if the band is loud with a lasting cycle that stands out; else 0.</summary>
    private double AmplitudeOfCycle(int tag, int band, int ticks)
    {
        var signal = _group.Tags[tag];
        if (ticks > signal.FreshTicks || ticks > TickSeries.LongestWindow || _group.Copies.IsCopy(tag))
            return 0;
        var tone = Tone.Of(signal.Changes.Values[..ticks], _bands.Periods[band]);
        if (!(tone.Evenness >= LeastEvenness) || 2 * tone.Amplitude <= _group.VoltageMw(tag))
            return 0;
        Span<float> swings = stackalloc float[ticks];
        signal.ReadSwings(0, swings);
        var variance = TensorPrimitives.SumOfSquares<float>(swings) / ticks;
        return tone.Amplitude * tone.Amplitude / 2 >= LeastShare * variance ? tone.Amplitude : 0;
    }

    /// <summary>Collects the tags whose cycle may be the same as this tag's, and returns the age of its start.</summary>
    private int Gather(int first)
    {
        var anchor = _starts[first];
        var period = _bands.Periods[anchor.Band];
        _coincidence.Begin(first, anchor.Nats);
        for (var tag = 0; tag < _starts.Length; tag++)
        {
            var start = _starts[tag];
            if (tag == first || start.SeenAt != _group.Tick || Math.Abs(start.Band - anchor.Band) > 1)
                continue;
            var prior = _group.Delays.PriorOf(tag, first, 0);
            var slack = prior.Reach + StartTicks + StartCycles * period;
            if (Math.Abs(anchor.BeganAt - start.BeganAt - prior.Expected) > slack)
                continue;
            var span = (int)(_group.Tick - Math.Max(anchor.BeganAt, start.BeganAt));
            if (LeadInPhase(first, tag, period, span, prior) is { } lead && !_group.Copies.TryMarkEither(first, tag, Math.Round(lead)))
                _coincidence.Add(new Participant(tag, lead), start.Nats, 2 * slack / Math.Exp(AgreementNats));
        }
        return (int)(_group.Tick - anchor.BeganAt);
    }

    /// <summary>The lead at which two cycles are in phase, if they keep step at an allowed delay.</summary>
    private double? LeadInPhase(int first, int second, double period, int span, DelayPrior prior)
    {
        var firstTone = Tone.Of(_group.Tags[first].Changes.Values[..span], period);
        var secondTone = Tone.Of(_group.Tags[second].Changes.Values[..span], period);
        var coherence = secondTone.Coherence(firstTone);
        if (!(coherence.Magnitude >= LeastCoherence))
            return null;

        // The phase gives the lead but for whole periods.
        var lead = coherence.Phase / (2 * Math.PI) * period;
        lead += period * Math.Round((prior.Expected - lead) / period);
        lead = Math.Round(2 * lead) / 2;
        if (!prior.IsNear(lead))
            return null;

        // A load that mirrors a cycle also seems to follow it, half a period away.
        var enough = Math.Max(LeastCorrelation, -CorrelationAt(first, second, prior.Expected, span));
        return CorrelationAt(first, second, lead, span) >= enough ? lead : null;
    }

    private double CorrelationAt(int first, int second, double lead, int span)
    {
        Span<float> firstSwings = stackalloc float[span];
        Span<float> secondSwings = stackalloc float[span];
        _group.Tags[first].ReadSwings(Math.Max(0, -lead), firstSwings);
        _group.Tags[second].ReadSwings(Math.Max(0, lead), secondSwings);
        return TensorPrimitives.CosineSimilarity<float>(firstSwings, secondSwings);
    }

    /// <summary>A tag's new cycle. The amplitude is 0 when there is none.</summary>
    private readonly record struct Start(int Band, double AmplitudeMw, double Nats, long BeganAt, long SeenAt);
}
