using OpcSyncIndex.Recordings.Loads;

namespace OpcSyncIndex.Recordings.Sampling;

internal sealed class ChannelSurvey
{
    public long Good => Shape.Count;

    public long Bad { get; set; }

    public long Empty { get; set; }

    public long EmptyRuns { get; set; }

    public bool WasEmpty { get; set; }

    public long Repeats { get; set; }

    /// <summary>The repeats whose value differs.</summary>
    public long Conflicts { get; set; }

    /// <summary>Samples come twice, and are mostly the same, as when two exports of one record overlap.</summary>
    public bool RepeatsAgree => Conflicts * 4 < Repeats;

    public Shape Shape { get; } = new();

    public Steps Steps { get; } = new();

    /// <summary>
    /// Values stand apart among empty cells, as when a tag is logged on change or more slowly than the rest.
    /// </summary>
    public bool IsSparse =>
        EmptyRuns >= 10 && (EmptyRuns * 10 > Good + Bad + Empty || (Empty > Good && EmptyRuns * 2 > Good));
}

/// <summary>What a first pass over the samples shows.</summary>
internal sealed class Survey(int channels)
{
    /// <summary>
    /// When no tag has a sample for this long, the recording was interrupted: no value is held across it.
    /// </summary>
    public const long Outage = 15 * TimeSpan.TicksPerMinute;

    public ChannelSurvey[] Channels { get; } = [.. Enumerable.Range(0, channels).Select(_ => new ChannelSurvey())];

    public Steps Steps { get; } = new();

    public Snapshots Snapshots { get; } = new(channels);

    /// <summary>The ticks of a day if all stamps are whole days, or else of a minute, or else 1.</summary>
    public long Grain { get; private set; } = TimeSpan.TicksPerDay;

    public long First { get; private set; }

    public long Last { get; private set; }

    public long Stamps { get; private set; }

    public long Repeats { get; private set; }

    public long Conflicts { get; private set; }

    public (long Ticks, int Channel) FirstConflict { get; private set; }

    public int Outages { get; private set; }

    /// <summary>The time from first to last stamp, less the outages.</summary>
    public long Covered { get; private set; }

    /// <summary>Null as soon as a stamp is out of order.</summary>
    public static Survey? Take(IEnumerable<Stamp> stamps, int channels)
    {
        var survey = new Survey(channels);
        foreach (var stamp in stamps)
        {
            if (stamp.Ticks < survey.Last)
                return null;
            survey.Add(stamp);
        }
        return survey;
    }

    private void Add(Stamp stamp)
    {
        if (Stamps++ == 0)
            First = stamp.Ticks;
        else if (stamp.Ticks - Last > Outage)
            Outages++;
        else
            Covered += stamp.Ticks - Last;
        Last = stamp.Ticks;
        Steps.Add(stamp.Ticks);
        if (Grain > 1 && stamp.Ticks % Grain != 0)
            Grain = stamp.Ticks % TimeSpan.TicksPerMinute == 0 ? TimeSpan.TicksPerMinute : 1;
        if (stamp.Repeats.Count > 0)
            AddRepeats(stamp);

        foreach (var index in stamp.Channels)
        {
            var (channel, value) = (Channels[index], stamp.Values[index]);
            var empty = value == Sample.Empty;
            if (empty)
            {
                channel.Empty++;
                channel.EmptyRuns += channel.WasEmpty ? 0 : 1;
            }
            else
            {
                if (double.IsNaN(value))
                    channel.Bad++;
                else
                    channel.Shape.Add(value);
                Snapshots.Newest[index] = value;
                channel.Steps.Add(stamp.Ticks);
            }
            channel.WasEmpty = empty;
        }
        Snapshots.EndStamp();
    }

    private void AddRepeats(Stamp stamp)
    {
        Repeats += stamp.Repeats.Count;
        foreach (var (channel, differs) in stamp.Repeats)
        {
            Channels[channel].Repeats++;
            Channels[channel].Conflicts += differs ? 1 : 0;
        }

        var conflict = stamp.Repeats.FindIndex(repeat => repeat.Differs);
        if (conflict < 0)
            return;
        if (Conflicts == 0)
            FirstConflict = (stamp.Ticks, stamp.Repeats[conflict].Channel);
        Conflicts++;
    }
}
