using System.IO.Enumeration;
using OpcSyncIndex.Recordings.Cells;
using OpcSyncIndex.Recordings.Layouts;

namespace OpcSyncIndex.Recordings.Sampling;

/// <param name="Unit">The unit that a long file's tag name ends in.</param>
internal sealed record Channel(int Index, string Name, double Scale, long OffsetTicks, PowerUnit? Unit);

internal static class Channels
{
    /// <summary>The tags to read. A name that comes in several files is one channel, so files may be split by tag or by day.</summary>
    public static OrderedDictionary<string, Channel> Choose(List<Export> exports, RecordingOptions options, Findings findings)
    {
        var all = exports.SelectMany(export => export.Tags).Select(tag => tag.Name).Distinct().ToList();
        var names = options.Columns.Count == 0 ? all.FindAll(IsActivePower) : [.. options.Columns.SelectMany(wanted => Match(wanted, "--columns")).Distinct()];
        if (names.Count > Limits.Substations)
            throw new RecordingException($"The recording has {names.Count} substations, and the limit is {Limits.Substations}. Choose with --columns.");

        var scales = ByName(options.Scales, "--scale");
        var offsets = ByName(options.TimeOffsets, "--time-offset");
        return new(names.Select((name, index) => KeyValuePair.Create(name, new Channel(
            index, name, scales.GetValueOrDefault(name, 1), offsets.GetValueOrDefault(name).Ticks, Units.Power(Headers.SplitUnit(name).Unit)))));

        bool IsActivePower(string name)
        {
            var other = Units.IsOther(Headers.SplitUnit(name).Unit);
            if (other)
                findings.Add("Tags left out because their unit is not one of active power", Findings.Quote(name));
            return !other;
        }

        List<string> Match(string wanted, string option)
        {
            var bare = Headers.SplitUnit(wanted).Name;
            // A backslash is part of a PI tag's path here, not an escape.
            var pattern = wanted.Replace(@"\", @"\\", StringComparison.Ordinal);
            var matches = all.Contains(wanted) ? [wanted] : all.FindAll(name => name == bare || FileSystemName.MatchesSimpleExpression(pattern, name));
            return matches.Count > 0 ? matches
                : throw new RecordingException($"{option}: no substation is named {Findings.Quote(wanted)}. The recording has {Findings.List(all)}.");
        }

        Dictionary<string, T> ByName<T>(IReadOnlyDictionary<string, T> settings, string option) => settings
            .SelectMany(setting => Match(setting.Key, option).Select(name => (name, setting.Value)))
            .GroupBy(setting => setting.name)
            .ToDictionary(same => same.Key, same => same.Last().Value);
    }
}
