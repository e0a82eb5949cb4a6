using System.Text;

namespace OpcSyncIndex.Engine;

public static class Printable
{
    /// <summary>Text from outside, made fit for one line of a log, a message or a terminal.</summary>
    public static string Line(string? text, int longest = 200)
    {
        var line = new StringBuilder();
        foreach (var letter in text ?? "")
        {
            if (line.Length == longest)
                return line.Append('…').ToString();
            var breaksLine = char.IsControl(letter) || letter is '\u2028' or '\u2029';
            line.Append(breaksLine ? '\uFFFD' : letter);
        }

        return line.ToString();
    }
}
