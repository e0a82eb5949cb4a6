using System.CommandLine;
using System.Text;

namespace OpcSyncIndex.Commands;

/// <summary>The <c>--encoding</c> of every command that reads a user's text file.</summary>
internal sealed class EncodingOption : Option<string>
{
    public EncodingOption()
        : base("--encoding")
    {
        HelpName = "NAME";
        Description = "The code page of text that is not Unicode, such as windows-1251.";
    }

    /// <summary>Null if the option was not given.</summary>
    public Encoding? Read(ParseResult parsed)
    {
        if (parsed.GetValue(this) is not { } name)
            return null;
        try
        {
            if (int.TryParse(name, out var page) && page > 0)
                return CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new CommandException(
                $"--encoding: '{name}' is not a known encoding. Give one such as utf-8, windows-1251 or shift_jis.");
        }
    }
}
