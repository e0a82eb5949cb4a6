using System.CommandLine;
using System.Globalization;

namespace OpcSyncIndex.Commands;

/// <summary>Options' numbers. System.CommandLine would parse them in the host's culture, where 0.5 may be five.</summary>
internal static class Numbers
{
    public static double Parse(Option option, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw new CommandException(FormattableString.Invariant($"{option.Name} takes a number from {least} to {most}, not '{text}'."));

    public static double Parse(string option, string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        ? number
        : throw new CommandException($"{option} takes a number such as 0.5, not '{text}'.");

    public static int ParseWhole(string option, string text) => int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
        ? number
        : throw new CommandException($"{option} takes a whole number, not '{text}'.");
}
