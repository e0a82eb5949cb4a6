namespace OpcSyncIndex.Ua.Server;

/// <summary>
/// Monitors an attribute. A value that is set arrives by itself; anything else is polled once a publishing cycle.
/// The sampling interval is measured in source time, so values that arrive in a burst are not mistaken for fast ones.
/// </summary>
internal sealed class DataItem(Subscription subscription, uint id, Node node, AttributeId attribute, IndexRange range)
    : MonitoredItem<DataValue>(subscription, id)
{
    private Node _node = node;
    private ChangeFilter _filter;
    private TimestampsToReturn _timestamps;
    private DataValue _last;
    private bool _hasLast;
    private DateTime _sampledTime;
    private long _intervalTicks;
    private long _sampledAt;

    // The newest value that came too soon after the last sample.
    private DataValue? _held;

    /// <summary>The variable, if its changes come by themselves; null if the item must be polled.</summary>
    private Variable? Pushing =>
        attribute == AttributeId.Value && _node is Variable { Source: null, IsRemoved: false } variable ? variable : null;

    public void Offer(in DataValue value)
    {
        if (_intervalTicks > 0)
        {
            if (_held is { } held && IsIntervalApart(held.SourceTimestamp, value.SourceTimestamp))
                Take(held);
            if (!IsIntervalApart(_sampledTime, value.SourceTimestamp))
            {
                _held = value;
                Subscription.Poll(this);
                return;
            }
        }

        Take(value);
    }

    /// <summary>Called each publishing cycle for as long as it returns true.</summary>
    public bool Poll()
    {
        var space = _node.Space;

        // A timer that fires a little early must not skip a whole cycle.
        var dueAfterMs = SamplingInterval - Subscription.PublishingInterval.TotalMilliseconds / 2;
        if (space.Time.GetElapsedTime(_sampledAt).TotalMilliseconds < dueAfterMs)
            return true;
        if (_node.IsRemoved && space.Find(_node.Id) is { } successor)
        {
            _node = successor;
            Pushing?.Watch(this);
        }

        Take(Current());
        return Pushing is null;
    }

    public void Orphan() => Subscription.Poll(this);

    /// <summary>Queues the current value unless one is waiting (Part 4, 5.14.7; Part 5, 9.2).</summary>
    public void Resend()
    {
        if (Mode == MonitoringMode.Reporting && !HasNotification)
            TakeFirst();
    }

    public override void WriteNext(UaWriter writer)
    {
        if (_timestamps == TimestampsToReturn.Both)
            writer.WriteDataValue(Queue[0]);
        else
            writer.WriteDataValue(Queue[0].With(_timestamps));
    }

    protected override (StatusCode Status, IStructure? FilterResult) Revise(MonitoringParameters parameters, TimestampsToReturn timestamps)
    {
        if (ChangeFilter.Compile(parameters.Filter, _node, attribute, out var filter) is { IsBad: true } fault)
            return (fault, null);
        var cycle = Subscription.PublishingInterval.TotalMilliseconds;
        var limits = Subscription.Limits;
        var asked = parameters.SamplingInterval >= 0 ? parameters.SamplingInterval : cycle;
        var interval = Math.Min(asked, limits.SubscriptionLifetime.TotalMilliseconds);
        SamplingInterval = Pushing is null ? Math.Max(1, Math.Ceiling(interval / cycle)) * cycle : interval;
        QueueSize = (int)Math.Clamp(parameters.QueueSize, 1, limits.QueueSize);
        _filter = filter;
        _timestamps = timestamps;
        _intervalTicks = (long)(SamplingInterval * TimeSpan.TicksPerMillisecond);
        return (StatusCode.Good, null);
    }

    protected override void Start()
    {
        if (Pushing is { } variable)
            variable.Watch(this);
        else
            Subscription.Poll(this);
        TakeFirst();
    }

    protected override void Stop()
    {
        (_node as Variable)?.Unwatch(this);
        Subscription.StopPolling(this);
        base.Stop();
    }

    protected override void MarkOverflow()
    {
        if (QueueSize == 1)
            return;
        ref var marked = ref Queue[DiscardOldest ? 0 : Queue.Count - 1];
        marked = marked with { Status = marked.Status | StatusCodeBits.Overflow };
    }

    private bool IsIntervalApart(DateTime earlier, DateTime later) => later < earlier || (later - earlier).Ticks >= _intervalTicks;

    private DataValue Current()
    {
        var value = _node.IsRemoved
            ? DataValue.Of(StatusCode.BadNodeIdUnknown)
            : Attributes.Read(_node, attribute, Subscription.Owner.User.Rights);
        return value.ServerTimestamp == default ? value with { ServerTimestamp = _node.Space.Now } : value;
    }

    private void TakeFirst()
    {
        _hasLast = false;
        Take(Current());
    }

    private void Take(in DataValue sample)
    {
        if (_intervalTicks > 0)
        {
            _held = null;
            _sampledTime = sample.SourceTimestamp;
            _sampledAt = _node.Space.Time.GetTimestamp();
        }

        if (range.Dimensions is null)
            EnqueueIfChanged(sample);
        else
            EnqueueIfChanged(range.Apply(sample));
    }

    private void EnqueueIfChanged(in DataValue value)
    {
        if (_hasLast && !_filter.Passes(_last, value))
            return;
        _last = value;
        _hasLast = true;
        Enqueue(value);
    }
}
