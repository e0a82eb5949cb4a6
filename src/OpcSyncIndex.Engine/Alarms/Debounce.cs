namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// An on-delay and an off-delay. An alarm that comes back within a minute is then held for a minute, so no input can
/// raise it three times in one.
/// </summary>
internal sealed class Debounce(TimeSpan onDelay, TimeSpan offDelay)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private DateTime? _differsSince;
    private bool _isRepeat;

    public bool IsOn { get; private set; }

    /// <summary>When it last turned on.</summary>
    public DateTime Since { get; private set; }

    private TimeSpan Delay
    {
        get
        {
            if (!IsOn)
                return onDelay;
            return _isRepeat ? Minute : offDelay;
        }
    }

    public void Restore(bool isOn, DateTime since)
    {
        IsOn = isOn;
        Since = since;
    }

    /// <summary>Returns whether <see cref="IsOn"/> changed.</summary>
    /// <param name="input">Null while it is not known, which changes nothing and restarts the delay.</param>
    public bool Update(bool? input, DateTime time)
    {
        if (input is null || input == IsOn)
        {
            _differsSince = null;
            return false;
        }

        // The delay also starts again when the clock is set back.
        if (_differsSince is null || _differsSince > time)
            _differsSince = time;
        if (time - _differsSince.Value < Delay)
            return false;
        Toggle(time);
        return true;
    }

    /// <summary>Turns it on with no delay, for an input that has had its own. Returns whether it was off.</summary>
    public bool TurnOn(DateTime time)
    {
        var wasOff = !IsOn;
        if (wasOff)
            Toggle(time);
        _differsSince = null;
        return wasOff;
    }

    private void Toggle(DateTime time)
    {
        IsOn = !IsOn;
        _differsSince = null;
        if (!IsOn)
            return;
        _isRepeat = (time - Since).Duration() < Minute;
        Since = time;
    }
}
