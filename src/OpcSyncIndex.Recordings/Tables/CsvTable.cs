using System.Text;
using nietras.SeparatedValues;

namespace OpcSyncIndex.Recordings.Tables;

internal sealed class CsvTable : Table
{
    private readonly StreamReader _text;
    private readonly char _separator;
    private SepReader? _reader;
    private int _line;
    private int _count;

    public CsvTable(string fileName, Stream bytes, Encoding encoding, char separator) : base(fileName)
    {
        _text = new StreamReader(
            bytes, encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16, leaveOpen: true);
        _separator = separator;
    }

    public override int Line => _line;

    public override int Count => _count;

    public override bool Read()
    {
        try
        {
            _reader ??= new SepReaderOptions(new Sep(_separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                Unescape = true,
                Trim = SepTrim.Outer,
            }.From(_text);
            if (!_reader.MoveNext())
                return false;
        }
        catch (DecoderFallbackException)
        {
            throw new RecordingException($"{FileName}: the text after line {_line} is not UTF-8. "
                + "Name its code page, as in --encoding windows-1252.");
        }
        catch (NotSupportedException)
        {
            throw new RecordingException($"{FileName}, line {_line + 1}: "
                + "the row passes the limit of 16 million characters. Look for a stray \".");
        }

        var row = _reader.Current;
        _count = row.ColCount;

        // Sep gives the first row the number of the line after it.
        _line = _line == 0 ? 1 : row.LineNumberFrom;
        if (row.LineNumberToExcl - _line > Limits.LinesInRow)
        {
            throw Error($"a quotation mark opens here and does not close within {Limits.LinesInRow} lines. "
                + "Remove or double it.");
        }
        return true;
    }

    public override void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    protected override ReadOnlySpan<char> Cell(int column) => _reader!.Current[column].Span;
}
