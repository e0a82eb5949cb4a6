namespace OpcSyncIndex.Engine.Alarms;

/// <summary>Turns scans into the reports of one alarm, starting from the state that the alarm was left in.</summary>
internal abstract class Watch(AlarmState restored)
{
    /// <summary>An active alarm's message and severity change no more often than this.</summary>
    private static readonly TimeSpan UpdateSpacing = TimeSpan.FromSeconds(10);

    private DateTime _described;

    /// <summary>The last report. It is the same object until something in it changes.</summary>
    public AlarmReport Report { get; private set; } = new(
        restored.Time,
        restored.Detected,
        restored.Activation,
        restored.Severity,
        restored.Message,
        restored.Quality,
        restored.Details);

    public void SetQuality(AlarmQuality quality, DateTime time)
    {
        if (quality != Report.Quality)
            Report = Report with { Quality = quality, Time = time };
    }

    protected bool MayUpdate(DateTime time) => (time - _described).Duration() >= UpdateSpacing;

    protected void Describe(
        DateTime time,
        bool isActive,
        DateTime since,
        ushort severity,
        string message,
        IReadOnlyDictionary<string, AlarmDetail> details)
    {
        Report = new AlarmReport(time, isActive, since, severity, message, Report.Quality, details);
        _described = time;
    }
}
