namespace OpcSyncIndex.Web;

/// <summary>The files of the Assets folder, and plotly.js, as embedded in this assembly.</summary>
internal static class Assets
{
    public static Stream Open(string name) => typeof(Assets).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(null, name);

    public static string Read(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
