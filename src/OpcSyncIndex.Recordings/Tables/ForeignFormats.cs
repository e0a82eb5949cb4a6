using System.Text;
using System.Text.RegularExpressions;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>Knows the formats that are not read, so that their refusal can name them.</summary>
internal static partial class ForeignFormats
{
    public const int HeadBytes = 512;

    private const string Comtrade = "part of a COMTRADE record";

    private static readonly (string Start, string Name)[] Signatures =
    [
        ("\u0089HDF", "an HDF5 file"), ("MATLAB ", "a MATLAB file"), ("CDF\u0001", "a NetCDF file"),
        ("CDF\u0002", "a NetCDF file"), ("TDSm", "a TDMS file"), ("SQLite format", "an SQLite database"),
        ("%PDF", "a PDF document"), ("ARROW1", "an Arrow or Feather file"), ("Obj\u0001", "an Avro file"),
        ("\u0093NUMPY", "a NumPy array"), ("\u0089PNG", "a picture"), ("BZh9", "a bzip2 archive"),
        ("\u00FD7zXZ", "an xz archive"), ("7z\u00BC\u00AF", "a 7-Zip archive"), ("Rar!", "a RAR archive"),
        ("(\u00B5/\u00FD", "a Zstandard archive"), ("\u00D4\u00C3\u00B2\u00A1", "a packet capture"),
        ("\"TOB1\"", "a binary logger table"), ("--- file type:", Comtrade),
    ];

    /// <summary>Null for whatever may be a table.</summary>
    public static string? NameOf(byte[] head, string path)
    {
        var text = Encoding.Latin1.GetString(head);
        if (Array.Find(Signatures, known => text.StartsWith(known.Start, StringComparison.Ordinal)).Name is { } name)
            return name;
        var hasConfiguration = File.Exists(Path.ChangeExtension(path, "cfg"))
            || File.Exists(Path.ChangeExtension(path, "CFG"));
        if (ComtradeChannels().IsMatch(text)
            || (path.EndsWith(".dat", StringComparison.OrdinalIgnoreCase) && hasConfiguration))
        {
            return Comtrade;
        }
        text = text.TrimStart('\u00EF', '\u00BB', '\u00BF').TrimStart();
        if (Json().IsMatch(text))
            return "JSON";
        return Markup().IsMatch(text) ? "XML or HTML" : null;
    }

    /// <summary>The second line of a configuration file counts the analog and digital channels.</summary>
    [GeneratedRegex(@"\A.*\n *[0-9]+, *[0-9]+A, *[0-9]+D", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ComtradeChannels();

    [GeneratedRegex(@"\A(\[\s*)*\{\s*""|\A\[\s*\[")]
    private static partial Regex Json();

    [GeneratedRegex(@"\A<(\?xml|!doctype|html|table)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Markup();
}
