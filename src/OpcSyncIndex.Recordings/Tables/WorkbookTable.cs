using System.Globalization;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace OpcSyncIndex.Recordings.Tables;

/// <summary>One sheet of an Excel workbook, with its dates and numbers spelled as a clean CSV file would.</summary>
internal sealed class WorkbookTable : Table
{
    private readonly IExcelDataReader _reader;
    private string[] _cells = [];
    private int _line;

    public WorkbookTable(string fileName, Stream bytes, string sheet) : base(fileName)
    {
        _reader = Guard(fileName, () => OpenWorkbook(bytes));
        while (_reader.Name != sheet && Guard(fileName, _reader.NextResult))
            continue;
    }

    public override int Line => _line;

    public override int Count => _cells.Length;

    public static List<string> Sheets(string fileName, Stream bytes) => Guard(fileName, () =>
    {
        using var reader = OpenWorkbook(bytes);
        var names = new List<string>();
        do
            names.Add(reader.Name);
        while (reader.NextResult());
        return names;
    });

    public override bool Read()
    {
        if (!Guard(FileName, _reader.Read))
            return false;
        _line++;
        _cells = [.. Enumerable.Range(0, _reader.FieldCount).Select(Spell)];
        return true;
    }

    public override void Dispose() => _reader.Dispose();

    protected override ReadOnlySpan<char> Cell(int column) => _cells[column];

    private static IExcelDataReader OpenWorkbook(Stream bytes) =>
        ExcelReaderFactory.CreateReader(bytes, new ExcelReaderConfiguration { LeaveOpen = true });

    private static T Guard<T>(string fileName, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is ExcelReaderException or InvalidDataException or XmlException
            or FormatException or ArgumentException
            or InvalidOperationException or NotSupportedException or OverflowException or IndexOutOfRangeException
            or EndOfStreamException or NullReferenceException or KeyNotFoundException)
        {
            throw new RecordingException($"{fileName} cannot be read as an Excel workbook ({error.Message}). "
                + "Unpack it, or save it as xlsx or CSV.");
        }
    }

    private string Spell(int column) => _reader.GetValue(column) switch
    {
        null => "",
        // Excel keeps a time of day as a date on its day zero.
        DateTime { Year: <= 1904 } clock => clock.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture),
        DateTime { TimeOfDay.Ticks: 0 } date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan clock => clock.ToString(@"hh\:mm\:ss\.fff", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };
}
