namespace OpcSyncIndex.Web;

/// <summary>The files of the Assets folder, and plotly.js, as embedded in this assembly.</summary>
internal static class Assets
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Assets).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name));
        return reader.ReadToEnd();
    }
}
