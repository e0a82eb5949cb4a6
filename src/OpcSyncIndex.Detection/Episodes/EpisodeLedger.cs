namespace OpcSyncIndex.Detection;

/// <summary>
/// The open episodes, each known by its start. An episode becomes a new object only when a figure of it changes.
/// </summary>
internal sealed class EpisodeLedger(IReadOnlyList<string> names)
{
    /// <summary>Format 2 allowed twice as many as there are tracks.</summary>
    private const int MostEpisodes = 2 * Tracker.MostTracks;

    /// <summary>
    /// A member's figure is renewed when it has changed by this share, so that readers are not flooded.
    /// </summary>
    private const double NoticeableShare = 0.02;

    /// <summary>No member's share is quite nothing.</summary>
    private const double LeastShare = 1e-6;

    private readonly List<Episode> _open = [];
    private IReadOnlyList<Episode>? _snapshot = [];

    /// <summary>Oldest first. The list is immutable.</summary>
    public IReadOnlyList<Episode> Open => _snapshot ??= [.. _open];

    /// <summary>Those that ended since <see cref="ForgetEnded"/>.</summary>
    public IReadOnlyList<Episode> Ended { get; private set; } = [];

    public void ForgetEnded() => Ended = [];

    public bool Has(DateTime start) => IndexOf(start) >= 0;

    public void Begin(DateTime start) => Add(new Episode(start, null, 0, [], 0, 0, 0));

    public void Add(Episode episode)
    {
        _open.Add(episode);
        _snapshot = null;
    }

    public void End(DateTime start, DateTime end)
    {
        var index = IndexOf(start);
        Ended = [.. Ended, _open[index] with { End = end }];
        _open.RemoveAt(index);
        _snapshot = null;
    }

    /// <summary>Says whether the index is the highest so far of some episode.</summary>
    public bool RaisePeakIndex(double index)
    {
        var isPeak = false;
        for (var i = 0; i < _open.Count; i++)
        {
            if (!(index > _open[i].PeakIndex))
                continue;
            Replace(i, _open[i] with { PeakIndex = index });
            isPeak = true;
        }
        return isPeak;
    }

    /// <summary>
    /// Takes a scan into the one episode of <see cref="DetectionMethod.Paper"/>, which has the whole group's figures.
    /// </summary>
    /// <param name="scan">The scan.</param>
    /// <param name="leastShare">The participation above which a substation is named, at the peak of the index.</param>
    public void DescribeByIndex(ScanResult scan, double leastShare)
    {
        if (RaisePeakIndex(scan.SynchronizationIndex))
        {
            var shares = names.Select((name, tag) => new SubstationShare(name, scan.Shares[tag]));
            Replace(0, _open[0] with { Substations = [.. shares.Where(substation => substation.Share > leastShare)] });
        }
        Replace(0, WithPeaks(_open[0], scan.AggregateSwing, scan.CoincidenceFactor, scan.ReserveImpact));
    }

    /// <summary>Takes a track's figures into its episode.</summary>
    /// <param name="start">The episode's start.</param>
    /// <param name="track">The track.</param>
    /// <param name="time">The time of the newest scan.</param>
    /// <param name="isLast">Whether the track has closed.</param>
    public void Describe(DateTime start, Track track, DateTime time, bool isLast)
    {
        // The earliest member's telemetry is nearest to the loads themselves.
        DateTime TimeOf(double seconds) => Before(time, track.Group.Seconds - seconds + track.LongestLeadSeconds);

        var index = IndexOf(start);
        var episode = _open[index];
        var onset = Earlier(TimeOf(track.OnsetSeconds), start);
        Replace(index, episode with
        {
            Kind = track.Kind,
            Onset = onset,
            Finish = isLast ? Later(TimeOf(track.FinishSeconds), onset) : null,
            PeriodSeconds = track.PeriodSeconds > 0 ? Math.Round(track.PeriodSeconds, 2) : null,
            Substations = SubstationsOf(track, episode.Substations),
            SwingMw = track.SwingMw,
            PresentSwingMw = track.PresentSwingMw,
            CoincidenceFactor = track.CoincidenceFactor,
            ReserveImpactMw = track.ReserveMw,
        });
    }

    public void Transfer(StateCodec state)
    {
        state.List(_open, MostEpisodes, () => new Episode(default, null, 0, [], 0, 0, 0), episode => Transfer(state, episode));
        _snapshot = state.IsLoading ? null : _snapshot;
    }

    private static Episode WithPeaks(Episode episode, double swing, double coincidence, double reserve)
    {
        var isSame = !(swing > episode.SwingMw || coincidence > episode.CoincidenceFactor || reserve > episode.ReserveImpactMw);
        if (isSame && !IsNoticeable(swing, episode.PresentSwingMw))
            return episode;
        return episode with
        {
            PresentSwingMw = swing,
            SwingMw = double.MaxNumber(swing, episode.SwingMw),
            CoincidenceFactor = double.MaxNumber(coincidence, episode.CoincidenceFactor),
            ReserveImpactMw = double.MaxNumber(reserve, episode.ReserveImpactMw),
        };
    }

    private IReadOnlyList<SubstationShare> SubstationsOf(Track track, IReadOnlyList<SubstationShare> known)
    {
        var total = track.SwingMw;
        var floor = total > 0 ? LeastShare * total : 1;
        var weights = total + floor * track.Members.Count;
        List<SubstationShare> substations =
        [
            .. track.Members.Select(member => new SubstationShare(names[member.Tag], (member.SwingMw + floor) / weights)
            {
                SwingMw = member.SwingMw,
                PresentSwingMw = member.PresentSwingMw,
                DelaySeconds = Math.Round(track.LongestLeadSeconds - member.LeadSeconds, 3),
            }),
        ];
        return substations.SequenceEqual(known) ? known : substations;
    }

    private Episode Transfer(StateCodec state, Episode episode)
    {
        List<SubstationShare> substations = [.. episode.Substations];
        state.List(substations, names.Count, () => new SubstationShare(names[0], 0), substation => Transfer(state, substation));
        return new Episode(
            state.Field(episode.Start),
            null,
            state.Field(episode.PeakIndex),
            state.IsLoading ? substations : episode.Substations,
            state.Field(episode.SwingMw),
            state.Field(episode.CoincidenceFactor),
            state.Field(episode.ReserveImpactMw))
        {
            PresentSwingMw = state.Field(episode.PresentSwingMw),
            Kind = (EpisodeKind?)state.Field((double?)episode.Kind),
            Onset = state.Field(episode.Onset),
            Finish = state.Field(episode.Finish),
            PeriodSeconds = state.Field(episode.PeriodSeconds),
        };
    }

    private SubstationShare Transfer(StateCodec state, SubstationShare substation)
    {
        var tag = state.Count(names.Index().First(name => name.Item == substation.Name).Index, names.Count - 1);
        return new SubstationShare(names[tag], state.Field(substation.Share))
        {
            SwingMw = state.Field(substation.SwingMw),
            PresentSwingMw = state.Field(substation.PresentSwingMw),
            DelaySeconds = state.Field(substation.DelaySeconds),
        };
    }

    private void Replace(int index, Episode episode)
    {
        if (episode == _open[index])
            return;
        _open[index] = episode;
        _snapshot = null;
    }

    private int IndexOf(DateTime start)
    {
        for (var i = 0; i < _open.Count; i++)
        {
            if (_open[i].Start == start)
                return i;
        }
        return -1;
    }

    private static bool IsNoticeable(double value, double known) => Math.Abs(value - known) > NoticeableShare * known;

    private static DateTime Before(DateTime time, double seconds)
    {
        var milliseconds = (long)Math.Round(Math.Max(0, seconds) * 1000);
        return new DateTime(Math.Max(0, time.Ticks - milliseconds * TimeSpan.TicksPerMillisecond), DateTimeKind.Utc);
    }

    private static DateTime Earlier(DateTime first, DateTime second) => first < second ? first : second;

    private static DateTime Later(DateTime first, DateTime second) => first > second ? first : second;
}
