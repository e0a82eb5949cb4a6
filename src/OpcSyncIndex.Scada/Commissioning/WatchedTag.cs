using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Scada.Sources;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Client;
using static System.FormattableString;

namespace OpcSyncIndex.Scada.Commissioning;

/// <summary>What one tag showed during a check.</summary>
public sealed record TagReport(
    string Group, string Substation, bool IsFound, string Type, string Quality, double PowerMw, string? Unit)
{
    /// <summary>Its number among its substation's feeds, from 1; null if it is the substation's only tag.</summary>
    public int? Feed { get; init; }

    /// <summary>How many tags its substation has, on all sources.</summary>
    public int Feeds { get; init; } = 1;

    /// <summary>The median time between its changes; null if it changed too seldom to tell.</summary>
    public TimeSpan? UpdateInterval { get; init; }

    /// <summary>How far its stamps are ahead of our clock when they arrive; null without a stamped change.</summary>
    public TimeSpan? ClockOffset { get; init; }

    /// <summary>Why the service could not use it, with the remedy.</summary>
    public string? Failure { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="index">The input's place among those of its substation.</param>
internal sealed class WatchedTag(GroupSettings group, SubstationSettings substation, InputSettings input, int index)
    : FeedTag(TagReader.NodeOf(input))
{
    private const int MostChanges = 200;
    private const int MostNumbersNamed = 6;

    private readonly List<DateTime> _changes = [];
    private DataValue _latest = DataValue.Of(StatusCode.BadWaitingForInitialData);
    private TimeSpan? _clockOffset;
    private bool _hasOverflowed;

    public void Add(TagValue value, DateTime now)
    {
        _latest = value.Value;
        _hasOverflowed |= _latest.Status.HasOverflow;
        if (value.IsInitial || _changes.Count == MostChanges)
            return;
        _changes.Add(_latest.SourceTimestamp == default ? now : _latest.SourceTimestamp);
        if (_latest.SourceTimestamp == default)
            return;
        var offset = _latest.SourceTimestamp - now;
        if (_clockOffset is null || offset > _clockOffset)
            _clockOffset = offset;
    }

    public TagReport Report(SourceSettings source, ClientSession session, string? unit, TimeSpan watch)
    {
        var reader = new TagReader(input, source.AcceptUncertain);
        var (power, status) = reader.Judge(_latest);
        var steps = _changes.Zip(_changes.Skip(1), (one, next) => next - one).Order().ToArray();
        TimeSpan? interval = steps.Length > 0 ? steps[steps.Length / 2] : null;
        var type = TypeOf(reader.Select(_latest.Value, out var part) == StatusCode.Good ? part : _latest.Value);
        var remedy = $"{Remedies.ForTag(status, Node, session.Namespaces)}{NumbersInValue(status)}";
        var isFound = status is not (StatusCode.BadNodeIdUnknown or StatusCode.BadNodeIdInvalid);
        var failure = double.IsNaN(power) ? remedy : ShortQueue(interval);
        return new(group.Name, substation.Name, isFound, type, _latest.Status.Name, power, unit)
        {
            Feed = substation.Feeds.Count > 0 ? index + 1 : null,
            Feeds = Math.Max(1, substation.Feeds.Count),
            UpdateInterval = interval,
            ClockOffset = _clockOffset,
            Failure = failure is null ? null : $"{PeerText.Printable(input.Address)}: {failure}",
            Warnings = double.IsNaN(power) ? [] : [.. Warnings(session, power, unit, interval, watch)],
        };
    }

    private static string TypeOf(Variant value)
    {
        if (value.IsNull)
            return "";
        var name = value.Type == BuiltInType.ExtensionObject ? "Structure" : value.Type.ToString();
        return value.IsArray ? $"{name}[]" : name;
    }

    /// <summary>Null unless the server drops values for longer than a scan. Some do so without saying it.</summary>
    private string? ShortQueue(TimeSpan? interval)
    {
        if (Grant is not { } grant)
            return null;
        var unseen = grant.Publishing - (interval * grant.QueueSize);
        var dropsScans = grant.QueueSize > 1 && unseen?.TotalSeconds >= group.Detector.ScanSeconds;
        return _hasOverflowed || dropsScans ? Remedies.ForShortQueue(grant) : null;
    }

    /// <summary>The settings that would work, where it is the settings that miss the number.</summary>
    private string NumbersInValue(StatusCode status)
    {
        var missesNumber = status is StatusCode.BadTypeMismatch or StatusCode.BadNoMatch
            or StatusCode.BadIndexRangeNoData or StatusCode.BadSyntaxError;
        if (!missesNumber)
            return "";
        if (_latest.Value.IsNumber)
            return " It is a number itself: remove Field.";
        var numbers = NumberPlace.In(_latest.Value)
            .Take(MostNumbersNamed).Select(number => $"{number.Value} with {number.Place}");
        var listed = PeerText.Printable(string.Join("; ", numbers), 600);
        return listed.Length == 0 ? "" : $" It gives {listed}.";
    }

    private IEnumerable<string> Warnings(
        ClientSession session, double powerMw, string? unit, TimeSpan? interval, TimeSpan watch)
    {
        if (Engine.Results.ScaleWarning.Of(powerMw) is { } implausible)
            yield return implausible;
        if (unit is not null && EngineeringUnits.ScaleOf(unit) is var scale && scale != Math.Abs(input.Scale))
        {
            yield return scale is null
                ? $"Its unit is {unit}, which is not active power. Check Node."
                : Invariant($"Its unit is {unit}, which takes Scale {scale}, not {input.Scale}.");
        }

        if (Node is { NamespaceUri: null, NodeId.NamespaceIndex: > 0 })
        {
            var byUri = PeerText.Printable(TagCatalog.ByUri(Node.NodeId, session).ToString());
            yield return $"A namespace index may change when the server restarts. Set Node to {byUri}";
        }

        if (_changes.Count == 0)
        {
            yield return Invariant($"It did not change in {watch.TotalSeconds} s. ")
                + "Check that the point is live, or watch for longer with --seconds.";
        }
        else if (_clockOffset is null || interval == TimeSpan.Zero)
        {
            yield return "Its source time is missing or frozen, so the server's time will stand in.";
        }
        else if (interval?.TotalSeconds > 1.5 * group.Detector.ScanSeconds)
        {
            yield return Invariant($"It updates every {interval.Value.TotalSeconds:0.##} s, ")
                + Invariant($"but ScanSeconds is {group.Detector.ScanSeconds}. ")
                + "Set that to the rate of the group's tags.";
        }
    }
}
