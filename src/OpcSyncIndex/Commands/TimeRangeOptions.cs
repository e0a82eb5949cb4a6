using System.CommandLine;
using System.Globalization;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

/// <summary><c>--from</c> and <c>--to</c>.</summary>
internal sealed class TimeRangeOptions
{
    public Option<string> From { get; } =
        Text("--from", "TIME", "The first time, in ISO 8601; UTC unless it has an offset. By default, the beginning.");

    public Option<string> To { get; } = Text("--to", "TIME", "The time before which to stop. By default, to the end.");

    public (DateTime? From, DateTime? To) Read(ParseResult parsed)
    {
        var (from, to) = (Time(parsed, From), Time(parsed, To));
        return to <= (from ?? DateTime.MinValue)
            ? throw new CommandException("--to must be later than --from.")
            : (from, to);
    }

    private static DateTime? Time(ParseResult parsed, Option<string> option)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (parsed.GetValue(option) is not { } text)
            return null;
        if (text is [_, _, _, _, '-', ..] && DateTime.TryParse(text, CultureInfo.InvariantCulture, Utc, out var time))
            return time;
        throw new CommandException(
            $"{option.Name} takes a time such as 2026-03-01 or 2026-03-01T14:30:00Z, not '{text}'.");
    }
}
