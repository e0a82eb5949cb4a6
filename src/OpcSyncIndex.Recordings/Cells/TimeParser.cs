namespace OpcSyncIndex.Recordings.Cells;

/// <summary>
/// Splits a written time into its parts. DateTime.Parse will not do: it picks a day and month order by itself,
/// and that choice belongs to the whole file.
/// </summary>
internal ref struct TimeParser(ReadOnlySpan<char> text)
{
    private readonly ReadOnlySpan<char> _text = text;
    private TimeText _time;
    private int _at;
    private int _numbers;
    private int _namedMonth;

    private readonly char Next => _at < _text.Length ? _text[_at] : '\0';

    private readonly bool DigitFollows => _at + 1 < _text.Length && char.IsAsciiDigit(_text[_at + 1]);

    private readonly bool MayHaveOffset => _time.Clock is not null && (DateIsComplete || _numbers == 0);

    private readonly bool DateIsComplete => _numbers + (_namedMonth > 0 ? 1 : 0) == 3;

    public static bool TryParse(ReadOnlySpan<char> text, out TimeText time)
    {
        if (TryParseIso(text, out time))
            return true;
        var parser = new TimeParser(text);
        var parsed = text.Length is >= 4 and <= 80 && parser.ReadAll();
        time = parser._time;
        return parsed;
    }

    /// <summary>
    /// The commonest spelling, 2026-01-15T08:58:00 with or without a Z, by position and so several times as fast.
    /// </summary>
    private static bool TryParseIso(ReadOnlySpan<char> text, out TimeText time)
    {
        time = default;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T' or ' ', _, _, ':', _, _, ':', _, _, .. [] or ['Z']])
            return false;
        var hour = Pair(text, 11);
        var minute = Pair(text, 14);
        var second = Pair(text, 17);
        time.First = Pair(text, 0) * 100 + Pair(text, 2);
        time.Second = Pair(text, 5);
        time.Third = Pair(text, 8);
        time.HasDate = true;
        time.Order = DateOrder.Ymd;
        time.DateSeparator = '-';
        time.Clock = ((hour * 60L + minute) * 60 + second) * TimeSpan.TicksPerSecond;
        time.OffsetMinutes = text[^1] == 'Z' ? 0 : null;
        var isDate = time is { First: >= 1900 and <= 2200, Second: >= 1 and <= 12, Third: >= 1 }
            && time.Third <= DateTime.DaysInMonth(time.First, time.Second);
        return isDate && hour < 24 && minute < 60 && second < 60;

        // What is not two digits is out of every range.
        static int Pair(ReadOnlySpan<char> text, int at) =>
            char.IsAsciiDigit(text[at]) && char.IsAsciiDigit(text[at + 1])
                ? (text[at] - '0') * 10 + (text[at + 1] - '0')
                : 9999;
    }

    private bool ReadAll()
    {
        while (_at < _text.Length)
        {
            var next = Next;
            if (char.IsAsciiDigit(next))
            {
                if (!ReadNumber())
                    return false;
            }
            else if (char.IsLetter(next))
            {
                if (!ReadWord())
                    return false;
            }
            else if (next is '+' or '-' or '−' && MayHaveOffset && DigitFollows)
            {
                if (!ReadOffset())
                    return false;
            }
            else if (next is '(' or '[' && _time.OffsetMinutes is not null)
            {
                break; // The zone's name after its offset, as Java and JavaScript write it.
            }
            else if (next is '-' or '/' or '.' or ',' or '_' or '\'' or ':' || char.IsWhiteSpace(next))
            {
                if (_numbers == 1 && _time.DateSeparator == 0)
                    _time.DateSeparator = next;
                _at++;
            }
            else
            {
                return false;
            }
        }
        return Finish();
    }

    private bool Finish()
    {
        if (_numbers == 0 && _namedMonth == 0)
            return _time.Clock is not null;
        if (!DateIsComplete)
            return false;
        _time.HasDate = true;
        if (_namedMonth > 0)
        {
            _time.Third = _time.Second;
            _time.Second = _namedMonth;
            _time.Order = DateOrder.Dmy;
        }
        if (_time.First > 31)
            _time.Order = DateOrder.Ymd;
        return _time.Day(DateOrder.Dmy) is not null || _time.Day(DateOrder.Mdy) is not null;
    }

    private bool ReadNumber()
    {
        var (value, digits) = Digits();
        if (digits <= 2 && _time.Clock is null && (Next == ':' || (Next == '.' && DateIsComplete)))
            return ReadClock((int)value);
        if (digits == 6 && DateIsComplete && _time.Clock is null)
            return SetClock((int)value / 10000, (int)value / 100 % 100, (int)value % 100);
        if (digits == 8 && _numbers == 0 && Next is 'T' or ' ' or '_' or '-' or '\0')
        {
            _time.First = (int)value / 10000;
            _time.Second = (int)value / 100 % 100;
            _time.Third = (int)value % 100;
            _numbers = 3;
            return true;
        }

        if (digits is not (1 or 2 or 4) || DateIsComplete)
            return false;
        if (_numbers == 0)
            _time.First = (int)value;
        else if (_numbers == 1)
            _time.Second = (int)value;
        else
            _time.Third = (int)value;
        _numbers++;
        return true;
    }

    private bool ReadClock(int hour)
    {
        var mark = _text[_at++];
        var (minute, minuteDigits) = Digits();
        var (second, secondDigits) = (0L, 2);
        if (Next == mark && DigitFollows)
        {
            _at++;
            (second, secondDigits) = Digits();
        }
        return minuteDigits is 1 or 2 && secondDigits <= 2 && SetClock(hour, (int)minute, (int)second);
    }

    private bool SetClock(int hour, int minute, int second)
    {
        var ticks = ((hour * 60L + minute) * 60 + second) * TimeSpan.TicksPerSecond;
        if (Next is '.' or ',' or ':' && DigitFollows)
        {
            _at++;
            for (var worth = TimeSpan.TicksPerSecond / 10; char.IsAsciiDigit(Next); worth /= 10)
                ticks += (_text[_at++] - '0') * worth;
        }
        _time.Clock = ticks;
        return ticks <= TimeSpan.TicksPerDay && minute < 60 && second <= 60;
    }

    private bool ReadOffset()
    {
        var sign = _text[_at++] == '+' ? 1 : -1;
        var (hours, digits) = Digits();
        var minutes = 0L;
        if (digits == 4)
        {
            (hours, minutes) = Math.DivRem(hours, 100);
        }
        else if (Next == ':')
        {
            _at++;
            minutes = Digits().Value;
        }
        _time.OffsetMinutes = sign * (int)(hours * 60 + minutes);
        return digits <= 4 && hours <= 14 && minutes is >= 0 and < 60;
    }

    private bool ReadWord()
    {
        var start = _at;
        while (char.IsLetter(Next) || (Next == '.' && _at == start + 1 && _text[start] is 'a' or 'p' or 'A' or 'P'))
            _at++;
        var word = _text[start.._at];
        if (word is "T")
            return true;
        if (word is "Z")
        {
            _time.OffsetMinutes = 0;
            return true;
        }

        switch (TimeWords.Find(word))
        {
            case (TimeWord.Filler, _):
                return true;
            case (TimeWord.Month, var month) when _namedMonth == 0:
                _namedMonth = month;
                return true;
            case (TimeWord.HalfOfDay, var hours) when _time.Clock < 13 * TimeSpan.TicksPerHour:
                _time.Clock = _time.Clock % (12 * TimeSpan.TicksPerHour) + hours * TimeSpan.TicksPerHour;
                return true;
            case (TimeWord.Zone, var minutes):
                _time.OffsetMinutes ??= minutes;
                return true;
            case (TimeWord.SharedZone, _):
                _time.NeedsZone = true;
                return true;
            default:
                return false;
        }
    }

    private (long Value, int Digits) Digits()
    {
        var value = 0L;
        var start = _at;
        while (char.IsAsciiDigit(Next) && _at - start < 18)
            value = value * 10 + (_text[_at++] - '0');
        return (value, _at - start);
    }
}
