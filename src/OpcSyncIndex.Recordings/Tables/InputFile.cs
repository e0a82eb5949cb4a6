using System.Buffers;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>One way to split a file into cells: a separator, or a sheet.</summary>
internal sealed record TableFormat(string Description, Func<Table> Open, char Separator = '\0');

/// <summary>
/// A file that can be read several times, and always to the same length even while a logger appends to it.
/// </summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadBytes = 1 << 20;

    private static readonly (char Mark, string Name)[] Separators = [('\t', "tab"), (';', "semicolon"), ('|', "bar"),
        (',', "comma"), (' ', "space")];

    private readonly FileStream _bytes;
    private readonly long _length;

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private InputFile(string path, string name, FileStream bytes)
    {
        Path = path;
        Name = name;
        _bytes = bytes;
        _length = bytes.Length;
    }

    public string Path { get; }

    public string Name { get; }

    public static InputFile Open(string path, Func<Stream> standardInput, CancellationToken cancellation)
    {
        var name = path == "-" ? "standard input" : System.IO.Path.GetFileName(path);
        var bytes = path == "-" ? Spool(name, standardInput(), cancellation) : OpenPath(path);
        if (!bytes.CanSeek)
            bytes = Spool(name, bytes, cancellation);
        if (Head(bytes, 2) is [0x1F, 0x8B])
            bytes = Spool(name, new GZipStream(bytes, CompressionMode.Decompress), cancellation);
        return new InputFile(path, name, bytes);
    }

    /// <summary>A file that is deleted when it is closed.</summary>
    public static FileStream Temporary() =>
        new(System.IO.Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0,
            FileOptions.DeleteOnClose);

    public void RefuseForeignFormat()
    {
        if (ForeignFormats.NameOf(Head(_bytes, ForeignFormats.HeadBytes), Path) is { } format)
        {
            throw new RecordingException(
                $"{Name} is {format}, which is not read. Export the active power as CSV, xlsx or Parquet.");
        }
    }

    /// <summary>The ways in which this file might be a table, likeliest first.</summary>
    public List<TableFormat> Formats(RecordingOptions options, Findings findings)
    {
        var head = Head(_bytes, HeadBytes);
        if (head.Length == 0)
            throw new RecordingException($"{Name} is empty.");
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            return Sheets(options.Sheet);
        if (head.AsSpan().StartsWith("PAR1"u8))
            return [new TableFormat("Parquet", () => new ParquetTable(Name, Rewound()))];

        var encoding = options.Encoding ?? DetectEncoding(head, findings);
        return [.. Separators.Select(separator => new TableFormat(
            $"{separator.Name}-separated {encoding.WebName}",
            () => new CsvTable(Name, new PrefixStream(_bytes.SafeFileHandle, _length), encoding, separator.Mark),
            separator.Mark))];
    }

    public void Dispose() => _bytes.Dispose();

    private List<TableFormat> Sheets(string? wanted)
    {
        var sheets = WorkbookTable.Sheets(Name, Rewound());
        var chosen = sheets.FindAll(sheet => wanted is null
            || sheet.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        if (chosen.Count == 0)
        {
            throw new RecordingException(
                $"{Name} has no sheet {Findings.Quote(wanted)}. Give --sheet one of {Findings.List(sheets)}.");
        }
        return chosen.ConvertAll(sheet =>
            new TableFormat($"sheet {Findings.Quote(sheet)}", () => new WorkbookTable(Name, Rewound(), sheet)));
    }

    private FileStream Rewound()
    {
        _bytes.Position = 0;
        return _bytes;
    }

    private Encoding DetectEncoding(byte[] head, Findings findings)
    {
        switch (head)
        {
            case [0xFF, 0xFE, 0, 0, ..]:
                return Encoding.UTF32;
            case [0xFF, 0xFE, ..] or [not 0, 0, _, 0, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..] or [0, not 0, 0, _, ..]:
                return Encoding.BigEndianUnicode;
        }

        if (IsBinary(head.AsSpan(0, Math.Min(head.Length, ForeignFormats.HeadBytes))))
        {
            throw new RecordingException(
                $"{Name} is neither text, nor an Excel workbook, nor Parquet. Export the recording as one of these.");
        }
        var utf8 = Utf8.ToUtf16(
            head, new char[head.Length], out _, out _, replaceInvalidSequences: false, isFinalBlock: false);
        if (utf8 != OperationStatus.InvalidData)
            return new UTF8Encoding(false, throwOnInvalidBytes: true);

        // Another code page hardly ever forms valid UTF-8 by chance, so mostly valid text is UTF-8 with damage in it.
        var text = Encoding.UTF8.GetString(head);
        if (text.Count(c => c is >= '\u0080' and not '\uFFFD') > 4 * text.AsSpan().Count('\uFFFD'))
        {
            var line = text.AsSpan(0, text.IndexOf('\uFFFD', StringComparison.Ordinal)).Count('\n') + 1;
            throw new RecordingException(
                $"{Name}, line {line}: the file is UTF-8 but for some bytes here. Mend them, or give --encoding.");
        }
        // Code page 0 is the host's own on Windows, where the file was most likely saved.
        var legacy = CodePagesEncodingProvider.Instance.GetEncoding(0) ?? Encoding.GetEncoding(1252);
        findings.Add(
            $"The text is not Unicode and was read as {legacy.WebName}. If names look wrong, give --encoding.");
        return legacy;
    }

    /// <summary>Text may be padded with NULs, but it has lines and no other control codes.</summary>
    private static bool IsBinary(ReadOnlySpan<byte> head) => head.Count((byte)0) > 2
        && (!head.Contains((byte)'\n') || head.ContainsAnyInRange((byte)1, (byte)8)
            || head.ContainsAnyInRange((byte)14, (byte)31));

    private static byte[] Head(FileStream bytes, int count)
    {
        var head = new byte[Math.Min(count, bytes.Length)];
        bytes.Position = 0;
        bytes.ReadExactly(head);
        bytes.Position = 0;
        return head;
    }

    private static FileStream OpenPath(string path)
    {
        if (Directory.Exists(path))
            throw new RecordingException($"{path} is a folder. Name the files in it.");
        try
        {
            // Excel and loggers keep their files open for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new RecordingException($"There is no file '{path}'.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new RecordingException($"This account may not read '{path}'.");
        }
    }

    private static FileStream Spool(string name, Stream source, CancellationToken cancellation)
    {
        var copy = Temporary();
        try
        {
            var buffer = new byte[1 << 16];
            for (int count; (count = source.Read(buffer)) > 0;)
            {
                cancellation.ThrowIfCancellationRequested();
                if (copy.Position + count > Limits.SpooledBytes)
                {
                    throw new RecordingException(
                        $"{name} passes the limit of {Limits.SpooledBytes >> 30} GiB. Save it as a plain file.");
                }
                copy.Write(buffer, 0, count);
            }
            return copy;
        }
        catch (Exception error)
        {
            copy.Dispose();
            if (error is InvalidDataException)
                throw new RecordingException($"{name} is a damaged gzip file. Copy or export it again.");
            throw;
        }
        finally
        {
            source.Dispose();
        }
    }
}
