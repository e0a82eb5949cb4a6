namespace OpcSyncIndex.Reports;

/// <summary>The files of the Assets folder, and plotly.js, as embedded in this assembly.</summary>
public static class ReportAssets
{
    public static Stream Open(string name) =>
        typeof(ReportAssets).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name);

    internal static string Read(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
