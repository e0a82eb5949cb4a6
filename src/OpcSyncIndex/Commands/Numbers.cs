using System.CommandLine;
using System.Globalization;

namespace OpcSyncIndex.Commands;

/// <summary>Options' numbers. System.CommandLine would parse them in the host's culture, where 0.5 may be 5.</summary>
internal static class Numbers
{
    public static double Parse(Option option, string text, double least, double most)
    {
        if (TryParse(text, out var number) && number >= least && number <= most)
            return number;
        throw new CommandException(
            FormattableString.Invariant($"{option.Name} takes a number from {least} to {most}, not '{text}'."));
    }

    public static double Parse(string option, string text) => TryParse(text, out var number)
        ? number
        : throw new CommandException($"{option} takes a number such as 0.5, not '{text}'.");

    public static int ParseWhole(string option, string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new CommandException($"{option} takes a whole number, not '{text}'.");

    private static bool TryParse(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number);
}
