namespace OpcSyncIndex.Engine.Serving;

/// <summary>Everything that is served has a path: the names that lead to it, joined by dots.</summary>
public static class Paths
{
    /// <summary>The folder that holds the groups. No group may have its name.</summary>
    public const string Root = "SyncIndex";

    /// <summary>The folder that holds the sources. No group may have its name either.</summary>
    public const string Sources = "Sources";

    public static string Join(string parent, string child) => child.Length == 0 ? parent : $"{parent}.{child}";
}
