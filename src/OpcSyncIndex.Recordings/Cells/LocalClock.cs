using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Cells;

/// <summary>
/// Turns one series of local times into UTC. The hour that repeats in autumn is told apart by file order:
/// the series runs through it, jumps back, and runs through it again.
/// </summary>
internal sealed class LocalClock(TimeZoneInfo zone)
{
    private const long Slot = 15 * TimeSpan.TicksPerMinute;

    private long _slot = -1;
    private long _firstOffset;
    private long _secondOffset;
    private long _previous;
    private long _direction;
    private bool _inRepeatedHour;
    private bool _jumped;
    private string? _unsettled;

    public long ToUtc(long local, Table row)
    {
        if (local / Slot != _slot)
            LookUp(local, row);

        var repeated = _firstOffset != _secondOffset;
        var step = _previous == 0 ? 0 : local - _previous;
        if (repeated && !_inRepeatedHour)
        {
            _direction = Math.Sign(step);
            _jumped = false;
            _unsettled = row.Place;
        }
        else if (repeated && _direction == 0)
        {
            _direction = Math.Sign(step);
            if (_direction < 0)
                throw Unsettled();
        }
        else if (repeated && step * _direction < -Slot)
        {
            if (_jumped)
                throw Unsettled();
            _jumped = true;
        }
        else if (!repeated && _inRepeatedHour && !_jumped)
        {
            throw Unsettled();
        }

        _previous = local;
        _inRepeatedHour = repeated;

        // A file that runs newest first meets the second pass before its jump.
        var isSecondPass = _direction >= 0 ? _jumped : !_jumped;
        return local - (isSecondPass ? _secondOffset : _firstOffset);
    }

    private RecordingException Unsettled() => new(
        $"{_unsettled}: this hour comes twice in {zone.Id}, and the order of the rows does not tell which one is "
        + "meant. Export in UTC or with offsets, or give a fixed offset, as in --time-zone=-05:00.");

    private void LookUp(long local, Table row)
    {
        var time = new DateTime(local, DateTimeKind.Unspecified);
        if (zone.IsInvalidTime(time))
        {
            var written = FormattableString.Invariant($"{time:yyyy-MM-dd HH:mm:ss}");
            throw row.Error($"{written} does not exist in {zone.Id}: the clocks went forward. Check --time-zone.");
        }

        var offsets = zone.IsAmbiguousTime(time) ? zone.GetAmbiguousTimeOffsets(time) : [zone.GetUtcOffset(time)];
        _slot = local / Slot;
        _firstOffset = offsets.Max().Ticks;
        _secondOffset = offsets.Min().Ticks;
    }
}
