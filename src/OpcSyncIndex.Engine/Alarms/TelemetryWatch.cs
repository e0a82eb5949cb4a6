using OpcSyncIndex.Engine.Groups;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>One alarm for all that is wrong with a group's input or its history, which it names.</summary>
internal sealed class TelemetryWatch : Watch
{
    private const ushort Degraded = 300;
    private const ushort Blind = 600;
    private const int MostInMessage = 6;

    /// <summary>A source takes a moment to connect, and that is no fault.</summary>
    private static readonly TimeSpan StartUp = TimeSpan.FromSeconds(7);

    private readonly string _group;
    private readonly Debounce _debounce = new(onDelay: TimeSpan.FromSeconds(3), offDelay: TimeSpan.FromSeconds(5));
    private DateTime? _firstScan;
    private bool _hasStarted;

    public TelemetryWatch(string group, AlarmState restored)
        : base(restored)
    {
        _group = group;
        _debounce.Restore(restored.Detected, restored.Activation);
    }

    public static AlarmState Initial { get; } =
        new() { Severity = Degraded, Message = "No telemetry fault", Details = DetailsOf([], "") };

    private string ToldBy => Report.Details.GetValueOrDefault(AlarmState.SuppressedBy).Text ?? "";

    public void Observe(DateTime time, Diagnosis diagnosis)
    {
        _firstScan ??= time;
        var isLasting = diagnosis.IsLasting && !diagnosis.IsPremature;
        _hasStarted |= !diagnosis.IsBlind || isLasting || (time - _firstScan.Value).Duration() >= StartUp;
        var isFaulty = diagnosis.Causes.Count > 0;

        // Blindness that has no cause yet neither raises the alarm nor clears it.
        var isKnown = _hasStarted && !diagnosis.IsPremature && (isFaulty || !diagnosis.IsBlind);
        var hasChanged = isLasting ? _debounce.TurnOn(time) : _debounce.Update(isKnown ? isFaulty : null, time);
        var losesCover = ToldBy != "" && diagnosis.ToldBy == "";
        if (hasChanged && !_debounce.IsOn)
        {
            var message = $"{_group}: Telemetry is good again";
            Describe(time, isActive: false, _debounce.Since, Report.Severity, message, DetailsOf([], ToldBy));
        }
        else if (_debounce.IsOn && isFaulty && isKnown && (hasChanged || losesCover || MayUpdate(time)))
        {
            DescribeFaults(time, diagnosis, hasChanged);
        }
    }

    private static Dictionary<string, AlarmDetail> DetailsOf(IReadOnlyList<string> causes, string toldBy) =>
        new() { ["Faults"] = string.Join(';', causes), [AlarmState.SuppressedBy] = toldBy };

    private void DescribeFaults(DateTime time, Diagnosis diagnosis, bool isNew)
    {
        var causes = diagnosis.Causes;
        var effect = diagnosis.IsBlind ? "No detection" : "Degraded";
        var more = causes.Count > MostInMessage ? $"; and {causes.Count - MostInMessage} more" : "";
        var message = $"{_group}: {effect}: {string.Join("; ", causes.Take(MostInMessage))}{more}";
        if (isNew || message != Report.Message || diagnosis.ToldBy != ToldBy)
        {
            var severity = diagnosis.IsBlind ? Blind : Degraded;
            Describe(time, isActive: true, _debounce.Since, severity, message, DetailsOf(causes, diagnosis.ToldBy));
        }
    }
}
