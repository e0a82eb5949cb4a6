using System.Numerics.Tensors;

namespace OpcSyncIndex.Detection;

/// <summary>One number for each recent tick, newest first. A value's index is its age.</summary>
internal sealed class TickSeries(int capacity)
{
    /// <summary>New values fill this room in front of the others, which need moving only when it is used up.</summary>
    private const int SpareTicks = 16;

    private readonly float[] _values = new float[SpareTicks + capacity];
    private int _newest = SpareTicks;

    public int Capacity => _values.Length - SpareTicks;

    public Span<float> Values => _values.AsSpan(_newest, Capacity);

    public float this[int age] => _values[_newest + age];

    public void Add(float value)
    {
        if (_newest == 0)
        {
            _values.AsSpan(0, Capacity).CopyTo(_values.AsSpan(SpareTicks));
            _newest = SpareTicks;
        }
        _values[--_newest] = value;
    }

    /// <summary>
    /// Copies the values from an age on. Halfway between two ticks lies their mean; the future is zero.
    /// </summary>
    public void Read(double age, Span<float> into)
    {
        var whole = (int)Math.Floor(age);
        var future = Math.Clamp(-whole, 0, into.Length);
        into[..future].Clear();
        into = into[future..];
        whole = Math.Max(whole, 0);
        var known = Math.Clamp(Capacity - whole - 1, 0, into.Length);
        into[known..].Clear();
        if (known == 0)
            return;

        var newer = Values.Slice(whole, known);
        if (double.IsInteger(age))
            newer.CopyTo(into);
        else
            TensorPrimitives.AddMultiply(newer, Values.Slice(whole + 1, known), 0.5f, into);
    }

    public void Transfer(StateCodec state) => state.Fields(Values);
}
