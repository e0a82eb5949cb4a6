namespace OpcSyncIndex.Service.Alarms;

/// <summary>
/// An on-delay and an off-delay (Part 9, B.1.5). An alarm that comes back within a minute is then held for a minute,
/// so no input can raise it three times in one.
/// </summary>
internal sealed class Debounce(TimeSpan onDelay, TimeSpan offDelay)
{
    private static readonly TimeSpan _minute = TimeSpan.FromMinutes(1);

    private DateTime? _differsSince;
    private bool _isRepeat;

    public bool IsOn { get; private set; }

    /// <summary>When it last turned on.</summary>
    public DateTime Since { get; private set; }

    public void Restore(bool isOn, DateTime since) => (IsOn, Since) = (isOn, since);

    /// <summary>Returns whether <see cref="IsOn"/> changed.</summary>
    /// <param name="input">Null while it is not known, which changes nothing and restarts the delay.</param>
    public bool Update(bool? input, DateTime time)
    {
        _differsSince = input != !IsOn ? null : _differsSince < time ? _differsSince : time;
        if (!(time - _differsSince >= (!IsOn ? onDelay : _isRepeat ? _minute : offDelay)))
            return false;
        (IsOn, _differsSince) = (!IsOn, null);
        if (IsOn)
            (_isRepeat, Since) = ((time - Since).Duration() < _minute, time);
        return true;
    }
}
