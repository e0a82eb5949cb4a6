using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Sampling;

/// <summary>Counts the midnights in one file's times of day, which have no date to do it.</summary>
internal sealed class DayCount
{
    private const long Day = TimeSpan.TicksPerDay;
    private const long Hour = TimeSpan.TicksPerHour;

    private long _newest;

    /// <param name="isClock">False for elapsed times, which may but need not be seconds of the day.</param>
    public sealed class Series(DayCount file, bool isClock)
    {
        private long _previous;
        private long _shift;
        private int _direction;
        private bool _isShuffled;

        public long Unwrap(long ticks, Table row)
        {
            var step = ticks - _previous;
            if (_previous == 0)
            {
                // A tag that first reports after midnight is on the day of its neighbours.
                var days = (long)Math.Round((double)(file._newest - ticks) / Day);
                if (file._newest >= DateTime.UnixEpoch.Ticks + Day
                    && Math.Abs(file._newest - ticks - days * Day) < Hour)
                {
                    _shift = days * Day;
                }
            }
            else if (Math.Abs(step) is > Day - Hour and < Day
                && Math.Max(ticks, _previous) <= DateTime.UnixEpoch.Ticks + Day)
            {
                CrossMidnight(Math.Sign(-step), row);
            }
            else if (step != 0)
            {
                _isShuffled |= _direction == -Math.Sign(step) && Math.Abs(step) > TimeSpan.TicksPerMinute;
                _direction = _direction == 0 ? Math.Sign(step) : _direction;
            }
            _previous = ticks;
            file._newest = ticks + _shift;
            return file._newest;
        }

        private void CrossMidnight(int direction, Table row)
        {
            if (!_isShuffled && _direction != -direction)
            {
                _shift += direction * Day;
            }
            else if (isClock || _shift != 0)
            {
                throw row.Error(
                    "the times have no date, and the order of the rows does not tell their days. Export with dates.");
            }
        }
    }
}
