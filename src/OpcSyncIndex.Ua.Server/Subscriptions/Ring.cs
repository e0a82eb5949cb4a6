namespace OpcSyncIndex.Ua.Server;

/// <summary>A queue that can also change its ends, and that takes only the memory that it uses.</summary>
internal sealed class Ring<T>
{
    private const int KeptWhenEmpty = 16;

    private T[] _slots = [];
    private int _head;

    public int Count { get; private set; }

    /// <summary>The number of slots is a power of two, so this wraps a position.</summary>
    private int Mask => _slots.Length - 1;

    public ref T this[int index] => ref _slots[(_head + index) & Mask];

    public void Add(in T item)
    {
        if (Count == _slots.Length)
        {
            var larger = new T[Math.Max(1, 2 * Count)];
            for (var index = 0; index < Count; index++)
                larger[index] = this[index];
            (_slots, _head) = (larger, 0);
        }

        this[Count++] = item;
    }

    public void RemoveFirst()
    {
        this[0] = default!;
        _head = (_head + 1) & Mask;
        if (--Count == 0 && _slots.Length > KeptWhenEmpty)
            (_slots, _head) = ([], 0);
    }

    public void RemoveLast() => this[--Count] = default!;
}
