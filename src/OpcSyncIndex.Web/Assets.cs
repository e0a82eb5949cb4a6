using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Web;

/// <summary>The page's own embedded files, and those that it shares with the reports.</summary>
internal static class Assets
{
    public static Stream Open(string name) =>
        typeof(Assets).Assembly.GetManifestResourceStream(name) ?? ReportAssets.Open(name);
}
