using System.Globalization;
using System.Text;

namespace OpcSyncIndex.Recordings.Results;

/// <summary>
/// Writes CSV the one way the product does: RFC 4180 in UTF-8, UTC times, round-trip numbers, and text that stays text.
/// </summary>
/// <remarks>The stream is left open. Disposing writes what is still buffered.</remarks>
public sealed class CsvWriter(Stream output) : IDisposable
{
    private const int LongestValue = 40;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _length;
    private bool _inRow;

    /// <summary>
    /// Text that a spreadsheet would run as a formula gets an apostrophe in front, which the recording reader takes
    /// off again.
    /// </summary>
    public CsvWriter Text(string text)
    {
        StartCell();
        Flush();
        output.Write(Encoding.UTF8.GetBytes(CsvText.Cell(text)));
        return this;
    }

    /// <summary>An empty cell for NaN and the infinities.</summary>
    public CsvWriter Number(double value)
    {
        var room = StartCell();
        if (double.IsFinite(value))
            _length += ShortestDecimal.Write(value, room);
        return this;
    }

    /// <summary>ISO 8601 with as many decimals as the time needs; an empty cell for null.</summary>
    public CsvWriter Time(DateTime? utc)
    {
        var room = StartCell();
        if (utc is not { } time)
            return this;
        var withoutZone = DateTime.SpecifyKind(time, DateTimeKind.Unspecified);
        withoutZone.TryFormat(room, out var written, "O", CultureInfo.InvariantCulture);
        written = room[..written].TrimEnd((byte)'0').TrimEnd((byte)'.').Length;
        room[written] = (byte)'Z';
        _length += written + 1;
        return this;
    }

    /// <summary>A whole row of text, such as the header.</summary>
    public void Row(IEnumerable<string> texts)
    {
        foreach (var text in texts)
            Text(text);
        EndRow();
    }

    public void EndRow()
    {
        _buffer[_length++] = (byte)'\n';
        _inRow = false;
        MakeRoom();
    }

    public void Dispose() => Flush();

    internal static string Unguard(string text) => text.StartsWith('\'') && CsvText.IsFormula(text) ? text[1..] : text;

    private Span<byte> StartCell()
    {
        MakeRoom();
        if (_inRow)
            _buffer[_length++] = (byte)',';
        _inRow = true;
        return _buffer.AsSpan(_length);
    }

    private void MakeRoom()
    {
        if (_buffer.Length - _length < LongestValue)
            Flush();
    }

    private void Flush()
    {
        output.Write(_buffer, 0, _length);
        _length = 0;
    }
}
