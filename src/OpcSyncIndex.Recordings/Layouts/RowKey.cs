using System.Buffers;
using OpcSyncIndex.Recordings.Tables;

namespace OpcSyncIndex.Recordings.Layouts;

/// <summary>Joins some cells of each row into one key, without making a string of it.</summary>
internal sealed class RowKey(int[] columns)
{
    public const char Separator = '\u001F';

    private readonly ArrayBufferWriter<char> _text = new();

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<char> Of(Table row)
    {
        if (columns is [var only] && !row[only].Contains(Separator))
            return row[only];
        _text.ResetWrittenCount();
        for (var i = 0; i < columns.Length; i++)
        {
            if (i > 0)
                _text.Write([Separator]);
            var cell = row[columns[i]];
            cell.Replace(_text.GetSpan(cell.Length), Separator, ' ');
            _text.Advance(cell.Length);
        }
        return _text.WrittenSpan;
    }
}
