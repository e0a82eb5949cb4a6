using System.CommandLine;
using System.Globalization;

namespace OpcSyncIndex.Commands;

internal static class Numbers
{
    /// <summary>An option's number. System.CommandLine would parse it in the host's culture, where 0.5 may be five.</summary>
    public static double Parse(Option option, string text, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw new CommandException(FormattableString.Invariant($"{option.Name} takes a number from {least} to {most}, not '{text}'."));
}
