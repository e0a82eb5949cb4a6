namespace OpcSyncIndex.Testing;

/// <summary>A test that needs outside programs. It skips where one is missing, except in CI, where it runs and fails.</summary>
public sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(params string[] programs) => Skip = Programs.SkipReason(programs);
}

/// <inheritdoc cref="NeedsFactAttribute"/>
public sealed class NeedsTheoryAttribute : TheoryAttribute
{
    public NeedsTheoryAttribute(params string[] programs) => Skip = Programs.SkipReason(programs);
}
