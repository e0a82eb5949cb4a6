using System.CommandLine;
using OpcSyncIndex.Detection;
using static System.FormattableString;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

/// <summary>The detector's settings as command-line options.</summary>
internal sealed class AnalyzeSettings
{
    private static readonly DetectorOptions Defaults = new();

    private readonly Option<DetectionMethod?> _method =
        Choice<DetectionMethod>("--method", "What raises the alarm. Confirmed by default.");

    private readonly Setting _calibration = Scans("--calibration", nameof(Defaults.CalibrationScans),
        $"Scans that give the baseline: {Defaults.CalibrationScans}, or the first half of a short recording.",
        (all, n) => all with { CalibrationScans = n });

    private readonly Setting[] _settings;

    public AnalyzeSettings() => _settings =
    [
        _calibration,
        Scans("--window", nameof(Defaults.WindowScans),
            $"The covariance window. {Defaults.WindowScans} by default.", (all, n) => all with { WindowScans = n }),
        Scans("--detrend", nameof(Defaults.DetrendScans),
            $"The moving mean that is taken off each tag. {Defaults.DetrendScans} by default.",
            (all, n) => all with { DetrendScans = n }),
        Scans("--baseline", nameof(Defaults.BaselineScans),
            $"Scans that give each tag's deviation. {Defaults.BaselineScans} by default.",
            (all, n) => all with { BaselineScans = n }),
        Number("--cusum-delta", "DELTA", nameof(Defaults.CusumDelta),
            $"The least rise of the index that the CUSUM looks for. {Defaults.CusumDelta} by default.",
            (all, x) => all with { CusumDelta = x }),
        Number("--cusum-threshold", "H", nameof(Defaults.CusumThreshold),
            $"The CUSUM above which the paper's alarm is raised. {Defaults.CusumThreshold} by default.",
            (all, x) => all with { CusumThreshold = x }),
        Number("--false-alarms-per-day", "RATE", nameof(Defaults.FalseAlarmsPerDay),
            $"The confirmed alarm's budget. {Defaults.FalseAlarmsPerDay} by default.",
            (all, x) => all with { FalseAlarmsPerDay = x }),
        Number("--minimum-swing", "MW", nameof(Defaults.MinimumSwingMw),
            $"The swing that a confirmed episode waits for. {Defaults.MinimumSwingMw} by default.",
            (all, x) => all with { MinimumSwingMw = x }),
        Number("--max-lag", "SECONDS", nameof(Defaults.MaxLagSeconds),
            $"How far apart the substations' telemetry may be. {Defaults.MaxLagSeconds} by default.",
            (all, x) => all with { MaxLagSeconds = x }),
        Number("--voltage-effect", "PERCENT", nameof(Defaults.VoltageEffectPercent),
            $"A common move of this share of each load is put down to voltage. {Defaults.VoltageEffectPercent} by default.",
            (all, x) => all with { VoltageEffectPercent = x }),
        Number("--swing-limit", "MW", nameof(Defaults.SubstationSwingLimitMw),
            $"The limit on each substation's swing. None by default.",
            (all, x) => all with { SubstationSwingLimitMw = x }),
        Number("--ramp-limit", "MW", nameof(Defaults.SubstationRampLimitMw),
            $"The limit on each substation's ramp. None by default.",
            (all, x) => all with { SubstationRampLimitMw = x }),
        Number("--swing-seconds", "SECONDS", nameof(Defaults.SwingSeconds),
            $"The span of a swing. {Defaults.SwingSeconds} by default.", (all, x) => all with { SwingSeconds = x }),
        Number("--ramp-seconds", "SECONDS", nameof(Defaults.RampSeconds),
            $"The span of a ramp. {Defaults.RampSeconds} by default.", (all, x) => all with { RampSeconds = x }),
    ];

    public void AddTo(Command command)
    {
        command.Options.Add(_method);
        foreach (var setting in _settings)
            command.Options.Add(setting.Option);
    }

    /// <summary>The flags, over the configured options or else the defaults.</summary>
    public DetectorOptions Read(ParseResult parsed, DetectorOptions? configured = null)
    {
        var options = configured ?? Defaults;
        options = options with { Method = parsed.GetValue(_method) ?? options.Method };
        foreach (var setting in _settings)
        {
            if (parsed.GetValue(setting.Option) is { } text)
                options = setting.Apply(options, text);
        }

        var faults = options.Validate();
        if (faults.Count == 0)
            return options;
        var sentences = faults.Select(fault => $"{OptionOf(fault.Property).Name} {fault.Message}.");
        throw new CommandException(string.Join(' ', sentences));
    }

    public bool IsGiven(ParseResult parsed, string property) => parsed.GetValue(OptionOf(property)) is not null;

    public Option<string> OptionOf(string property) => _settings.First(setting => setting.Property == property).Option;

    private static Setting Scans(
        string name, string property, FormattableString description, Func<DetectorOptions, int, DetectorOptions> apply)
    {
        var option = Text(name, "SCANS", Invariant(description));
        return new Setting(option, property, (options, text) => apply(options, Numbers.ParseWhole(name, text)));
    }

    private static Setting Number(
        string name,
        string value,
        string property,
        FormattableString description,
        Func<DetectorOptions, double, DetectorOptions> apply)
    {
        var option = Text(name, value, Invariant(description));
        return new Setting(option, property, (options, text) => apply(options, Numbers.Parse(name, text)));
    }

    private sealed record Setting(
        Option<string> Option, string Property, Func<DetectorOptions, string, DetectorOptions> Apply);
}
