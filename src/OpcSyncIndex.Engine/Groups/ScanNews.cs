using OpcSyncIndex.Detection;

namespace OpcSyncIndex.Engine.Groups;

internal static class ScanNews
{
    /// <summary>Whether the scan began or ended an episode, even if others keep the alarm as it is.</summary>
    public static bool HasEpisodeNews(this ScanResult scan) =>
        scan.EndedEpisodes.Count > 0 || scan.Episode?.Start == scan.Time;
}
