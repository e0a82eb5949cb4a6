using OpcSyncIndex.Engine.Groups;

namespace OpcSyncIndex.Engine.Alarms;

/// <summary>
/// One alarm for all that is wrong with a group's input or its history, which it names. It must be acknowledged again
/// for each further cause.
/// </summary>
internal sealed class TelemetryWatch : Watch
{
    private const ushort Degraded = 300;
    private const ushort Blind = 600;
    private const int MostInMessage = 6;
    private const string FaultsField = "Faults";

    /// <summary>A source takes a moment to connect, and that is no fault.</summary>
    private static readonly TimeSpan StartUp = TimeSpan.FromSeconds(7);

    /// <summary>A cause that comes back within this time is not a further one, so none can chatter.</summary>
    private static readonly TimeSpan Remembered = TimeSpan.FromMinutes(1);

    /// <summary>The causes that the alarm has named, and since when each has been gone.</summary>
    private readonly Dictionary<string, DateTime?> _named = [];

    private readonly string _group;
    private readonly Debounce _debounce = new(onDelay: TimeSpan.FromSeconds(3), offDelay: TimeSpan.FromSeconds(5));
    private DateTime? _firstScan;
    private bool _hasStarted;

    public TelemetryWatch(string group, AlarmState restored)
        : base(restored)
    {
        _group = group;
        _debounce.Restore(restored.Detected, restored.Activation);
        foreach (var cause in NamedIn(restored, FaultsField))
            _named[WithoutReason(cause)] = null;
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
            _named.Clear();
            Describe(time, isActive: false, _debounce.Since, Report.Severity, message, DetailsOf([], ToldBy));
        }
        else if (_debounce.IsOn && isFaulty && isKnown && (hasChanged || losesCover || MayUpdate(time)))
        {
            DescribeFaults(time, diagnosis, hasChanged);
        }
    }

    private static Dictionary<string, AlarmDetail> DetailsOf(IReadOnlyList<string> causes, string toldBy) =>
        new() { [FaultsField] = string.Join(';', causes), [AlarmState.SuppressedBy] = toldBy };

    /// <summary>The reason in brackets, such as a database's last words, may change while the cause stays.</summary>
    private static string WithoutReason(string cause) => cause.EndsWith(')') ? cause.Split(" (")[0] : cause;

    /// <summary>Returns whether one of the causes is a further one.</summary>
    private bool Name(DateTime time, IReadOnlyList<string> causes)
    {
        var present = causes.Select(WithoutReason).ToHashSet();
        foreach (var (cause, goneSince) in _named.ToList())
        {
            if ((time - goneSince)?.Duration() > Remembered)
                _named.Remove(cause);
            else
                _named[cause] = present.Contains(cause) ? null : goneSince ?? time;
        }

        var namedBefore = _named.Count;
        foreach (var cause in present)
            _named[cause] = null;
        return _named.Count > namedBefore;
    }

    private void DescribeFaults(DateTime time, Diagnosis diagnosis, bool isNew)
    {
        var causes = diagnosis.Causes;
        var effect = diagnosis.IsBlind ? "No detection" : "Degraded";
        var more = causes.Count > MostInMessage ? $"; and {causes.Count - MostInMessage} more" : "";
        var message = $"{_group}: {effect}: {string.Join("; ", causes.Take(MostInMessage))}{more}";
        var hasFurtherCause = Name(time, causes) && !isNew;
        if (hasFurtherCause)
            Renew();
        if (isNew || hasFurtherCause || message != Report.Message || diagnosis.ToldBy != ToldBy)
        {
            var severity = diagnosis.IsBlind ? Blind : Degraded;
            Describe(time, isActive: true, _debounce.Since, severity, message, DetailsOf(causes, diagnosis.ToldBy));
        }
    }
}
