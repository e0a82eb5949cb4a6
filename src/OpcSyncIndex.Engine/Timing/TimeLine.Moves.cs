namespace OpcSyncIndex.Engine.Timing;

/// <summary>All that can move a time line: a source whose time has moved, and sources that disagree.</summary>
internal sealed partial class TimeLine
{
    /// <summary>How far two sources' clocks may differ, beyond the group's MaxDelay, before one is shifted.</summary>
    private static readonly TimeSpan Disagreement = TimeSpan.FromSeconds(10);

    private static DateTime EarliestOf(ReadOnlySpan<Sample> samples, DateTime latest)
    {
        foreach (ref readonly var sample in samples)
            latest = Times.Min(latest, sample.Time);
        return latest;
    }

    private void Hear(SourceLink link, in Delivery delivery, ReadOnlySpan<Sample> samples)
    {
        var hasMoved = delivery.MovedTo is not null;
        if (Array.Find(Links, other => other != link && other.WasHeard) is { } other)
            hasMoved |= Reconcile(link, other, delivery);

        var horizon = delivery.Horizon + link.Shift;
        var present = delivery.Present + link.Shift;
        if (!_hasStarted && _lastHeard is null)
            _samples.StartAt(horizon);

        // A connection that replaces another does not know what its source's clock did before.
        var isSetBack = link.State == LinkState.Awaited && link.Horizon - present > Times.MostAhead;
        if (hasMoved || isSetBack || NextScan - present > LongestDetour + _period)
        {
            var start = delivery.MovedTo ?? EarliestOf(samples, delivery.Horizon);
            var standing = Move(link, start + link.Shift, present);
            foreach (var (tag, _, value) in standing)
                CarryOver(tag, value, start, samples);
        }

        link.Settings = delivery.Source;
        link.Archive = delivery.Archive;
        link.Horizon = horizon;
        link.Present = present;
        link.Heard = _time.GetTimestamp();
        link.State = LinkState.Live;
        _lastHeard = link;
        _hurries = false;
    }

    /// <summary>Of two sources that are far apart, the one further from our clock is shifted to the other.</summary>
    /// <returns>Whether this source's times now mean something else.</returns>
    private bool Reconcile(SourceLink link, SourceLink other, in Delivery delivery)
    {
        var line = other.Present + _time.GetElapsedTime(other.Heard);
        if ((delivery.Present + link.Shift - line).Duration() <= Disagreement + _maxDelay)
            return false;
        var distance = delivery.Present - line;
        var isFurther = (delivery.Present - OurClock).Duration() > (line - OurClock).Duration();
        if (distance.Duration() <= Disagreement || isFurther)
        {
            link.ShiftBy(distance.Duration() <= Disagreement ? TimeSpan.Zero : -distance, line);
            return true;
        }

        link.ShiftBy(TimeSpan.Zero, delivery.Present);
        foreach (var follower in Links.Where(one => one != link && one.WasHeard))
        {
            var shift = follower.Shift + distance;
            var step = (shift.Duration() <= Disagreement ? TimeSpan.Zero : shift) - follower.Shift;
            var start = follower.Horizon + step;
            foreach (var (tag, time, value) in Move(follower, start, delivery.Present))
                Put(tag, Times.Max(start, time + step) + _offsets[tag], value);
            follower.Horizon += step;
            follower.Present += step;
            follower.ShiftBy(follower.Shift + step, delivery.Present);
        }

        if (!_hasStarted)
            _samples.StartAt(delivery.Horizon);
        return true;
    }

    /// <summary>A source's samples go on at another time. Returns the values that must be put there anew.</summary>
    /// <param name="present">The time now, after the move.</param>
    private List<(int Tag, DateTime Time, double Value)> Move(SourceLink link, DateTime start, DateTime present)
    {
        var standing = TagsOf(link).Select(tag => (Tag: tag, NewestOf(tag).Time, NewestOf(tag).Value)).ToList();
        var reached = Times.Max(standing.Max(newest => newest.Time), link.Horizon);
        if (Times.Max(reached, NextScan - _period) - start > Times.MostAhead)
        {
            StartOver(link, start, present);
            return standing;
        }

        if (start - reached <= Times.Max(Times.MostAhead, 2 * _period))
            return [];

        // The time in between never was, or went by unseen.
        link.Recovery = null;
        standing.ForEach(newest => MarkUnknown(newest.Tag));
        return standing;
    }

    /// <summary>Lets a value stand from where a move begins, up to its tag's next sample.</summary>
    private void CarryOver(int tag, double value, DateTime start, ReadOnlySpan<Sample> samples)
    {
        foreach (ref readonly var next in samples)
        {
            if (next.Tag != _tags[tag])
                continue;
            if (next.Kind == SampleKind.Initial || next.FollowsLoss || next.Time <= start)
                return;
            break;
        }

        Put(tag, start + _linkOf[tag].Shift + _offsets[tag], value);
    }

    /// <summary>
    /// Drops the samples of a source whose time has gone back. After a short step the scans wait for its clock, so that
    /// none is given twice. After a long one that would leave the group blind, and a new time line begins.
    /// </summary>
    private void StartOver(SourceLink link, DateTime start, DateTime present)
    {
        var goesBack = !_hasStarted || NextScan - present > LongestDetour + _period;
        var old = _samples;
        _lostBefore = LostSamples;
        _samples = new TagSamples(_tags.Count, _period, goesBack ? start : old.NextScan);
        int[] places = [.. Enumerable.Range(0, _tags.Count).Select(tag => _linkOf[tag] == link ? -1 : tag)];
        if (places.Any(place => place >= 0))
            old.PourInto(_samples, places);
        Array.Clear(_returnsAt);
        foreach (var moved in Links.Where(one => one == link || goesBack))
            moved.Recovery = null;
    }
}
