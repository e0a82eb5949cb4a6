using System.CommandLine;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Recordings;
using OpcSyncIndex.Reports;
using static OpcSyncIndex.Commands.OptionKinds;

namespace OpcSyncIndex.Commands;

/// <summary>What <c>analyze</c> and <c>evaluate</c> share: a recording, and the settings to run it under.</summary>
internal sealed class StudyArguments
{
    private readonly Option<string> _config =
        Text("--config", "FILE", "Take settings and limits from the service's configuration. A flag wins over it.");
    private readonly Option<string> _group = Text("--group", "NAME", "The group in that file, if it has several.");
    private readonly TimeRangeOptions _range = new();
    private readonly BandOption _bands = new();

    public AnalyzeSettings Settings { get; } = new();

    public RecordingArguments Reading { get; } = new();

    /// <summary>The parser takes a misspelt option for one more file.</summary>
    public static void RefuseMisspeltOption(ParseResult parsed, string[] paths)
    {
        if (Array.Find(paths, path => path is ['-', _, ..] && !File.Exists(path)) is { } unknown)
        {
            throw new CommandException(
                $"There is no option '{unknown}'. See 'opcsyncindex {parsed.CommandResult.Command.Name} --help'.");
        }
    }

    /// <summary>Refuses a folder whose <paramref name="results"/> would take the place of an input.</summary>
    public static void CheckFolder(string folder, IEnumerable<string> results, IEnumerable<string?> inputs)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new CommandException($"--out takes a folder, and '{folder}' is none.");
        var written = results.Select(name => Path.GetFullPath(Path.Combine(folder, name)));
        var read = inputs.OfType<string>().Where(File.Exists).Select(Path.GetFullPath);
        if (read.Intersect(written, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } input)
            throw new CommandException($"The results would overwrite the recording '{input}'. Give another --out.");
    }

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[_config, _group, _range.From, _range.To, _bands])
            command.Options.Add(option);
        Settings.AddTo(command);
        Reading.AddTo(command);
    }

    public bool HasRange(ParseResult parsed) => _range.Read(parsed) is not (null, null);

    /// <summary>Mistakes in the settings show before a long file is read.</summary>
    public (Recording Recording, GroupSetup Setup) Open(
        ParseResult parsed, string[] paths, bool allowsOneSubstation, Terminal terminal, CancellationToken cancellation)
    {
        var group = GroupOf(parsed);
        var options = Settings.Read(parsed, group?.Settings.Detector);
        var bands = _bands.Read(parsed) ?? group?.Settings.FrequencyBands() ?? [];
        var (from, to) = _range.Read(parsed);
        var reading = Reading.Read(parsed) with { From = from, To = to, AllowsOneSubstation = allowsOneSubstation };
        if (group is not null)
        {
            var period = reading.ScanPeriod ?? TimeSpan.FromSeconds(options.ScanSeconds);
            reading = reading with { Rename = group.Match, ScanPeriod = period };
        }

        var recording = RecordingArguments.Open(reading, paths, terminal, cancellation);
        try
        {
            BandOption.Check(bands, recording.Period.TotalSeconds);
            if (recording.Names.Count == 1 && !allowsOneSubstation)
            {
                throw new CommandException(
                    "Only one column belongs to the group, and episodes need two. Check --config and --group.");
            }
        }
        catch (CommandException)
        {
            recording.Dispose();
            throw;
        }

        return (recording, new GroupSetup(options with { ScanSeconds = recording.Period.TotalSeconds })
        {
            Bands = bands,
            Substations = (group?.Settings.Substations ?? [])
                .ToDictionary(one => one.Name, one => SetupOf(one, parsed)),
            IsCalibrationChosen = group is not null || Settings.IsGiven(parsed, nameof(options.CalibrationScans)),
            Notes = group?.Notes ?? [],
        });
    }

    private ConfiguredGroup? GroupOf(ParseResult parsed)
    {
        var name = parsed.GetValue(_group);
        if (parsed.GetValue(_config) is { } file)
            return ConfiguredGroup.Load(file, name);
        return name is null ? null : throw new CommandException("--group needs --config, the file that has the group.");
    }

    /// <summary>
    /// Scale and the time offset belong to the live tag, and a recording of it may already have them.
    /// </summary>
    private SubstationSetup SetupOf(SubstationSettings substation, ParseResult parsed) => new()
    {
        SwingLimitMw = Settings.IsGiven(parsed, nameof(DetectorOptions.SubstationSwingLimitMw))
            ? null
            : substation.SwingLimitMw,
        RampLimitMw = Settings.IsGiven(parsed, nameof(DetectorOptions.SubstationRampLimitMw))
            ? null
            : substation.RampLimitMw,
        FrozenSeconds = substation.FrozenSeconds,
        MinMw = substation.MinMw,
        MaxMw = substation.MaxMw,
        Region = substation.Region,
        Contact = substation.Contact,
    };
}
