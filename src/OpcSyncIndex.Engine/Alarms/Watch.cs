namespace OpcSyncIndex.Engine.Alarms;

/// <summary>Turns scans into the reports of one alarm, starting from the state that the alarm was left in.</summary>
internal abstract class Watch(AlarmState restored)
{
    /// <summary>An active alarm's message and severity change no more often than this.</summary>
    private static readonly TimeSpan UpdateSpacing = TimeSpan.FromSeconds(10);

    /// <summary>A figure in a message is renewed once the true one is this share away from it.</summary>
    private const double NoticeableShare = 0.1;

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

    /// <summary>The entries of a detail that is a list, if the alarm was left active.</summary>
    protected static string[] NamedIn(AlarmState restored, string field) =>
        restored.Detected ? restored.Details.GetValueOrDefault(field).Text?.Split(';') ?? [] : [];

    protected static bool IsNear(double figure, double told) => Math.Abs(figure - told) <= NoticeableShare * told;

    /// <summary>Has the alarm acknowledged again, for something new that came while it was active.</summary>
    protected void Renew() => Report = Report with { Renewals = Report.Renewals + 1, Additions = Report.Additions + 1 };

    /// <summary>Ends a one-shot shelving, which was meant for less than the alarm now covers.</summary>
    protected void Widen() => Report = Report with { Additions = Report.Additions + 1 };

    protected bool MayUpdate(DateTime time) => (time - _described).Duration() >= UpdateSpacing;

    protected void Describe(
        DateTime time,
        bool isActive,
        DateTime since,
        ushort severity,
        string message,
        IReadOnlyDictionary<string, AlarmDetail> details)
    {
        Report = new AlarmReport(
            time, isActive, since, severity, message, Report.Quality, details, Report.Renewals, Report.Additions);
        _described = time;
    }
}
