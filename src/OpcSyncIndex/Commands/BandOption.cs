using System.CommandLine;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Reports;

namespace OpcSyncIndex.Commands;

/// <summary><c>--band</c>, which may be repeated.</summary>
internal sealed class BandOption : Option<string[]>
{
    private const double FastestScanSeconds = 0.01;

    public BandOption()
        : base("--band")
    {
        Description = "Measure each load's amplitude from one frequency to another, in Hz, with an optional limit in "
            + "MW. Up to four.";
        HelpName = "NAME=FROM:TO[:LIMIT]";
    }

    public static void Check(IReadOnlyList<FrequencyBand> bands, double scanSeconds)
    {
        if (FrequencyBand.Validate(bands, scanSeconds) is not [var fault, ..])
            return;
        var what = fault.Property;
        foreach (var (index, band) in bands.Index())
            what = what.Replace($"Bands[{index}].", $"'{band.Name}': ", StringComparison.Ordinal);
        throw new CommandException(TextTable.Printable($"{what} {fault.Message}. See --band."));
    }

    /// <summary>Null if none is given.</summary>
    public IReadOnlyList<FrequencyBand>? Read(ParseResult parsed)
    {
        if (parsed.GetValue(this) is not [_, ..] texts)
            return null;
        var bands = Array.ConvertAll(texts, Parse);
        Check(bands, FastestScanSeconds);
        return bands;
    }

    private FrequencyBand Parse(string text)
    {
        if (text.Split('=') is not [var name, var rest] || rest.Split(':') is not { Length: 2 or 3 } numbers)
        {
            throw new CommandException(
                $"{Name} takes a name, two frequencies and any limit, as in InterArea=0.2:0.3:10, not '{text}'.");
        }
        return new FrequencyBand
        {
            Name = name.Trim(),
            FromHz = Numbers.Parse(Name, numbers[0]),
            ToHz = Numbers.Parse(Name, numbers[1]),
            LimitMw = numbers.Length > 2 ? Numbers.Parse(Name, numbers[2]) : null,
        };
    }
}
