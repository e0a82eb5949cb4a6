namespace OpcSyncIndex.Ua.Server;

/// <summary>What a refresh needs of a condition (Part 9, 5.5.7). It is asked under the address space's lock.</summary>
public interface ICondition
{
    /// <summary>An instance of ConditionType. Its parent is the source of its events.</summary>
    Node Node { get; }

    /// <summary>Part 9, 5.5.2.</summary>
    bool IsRetained { get; }

    /// <summary>Its last event.</summary>
    Event Current { get; }
}
