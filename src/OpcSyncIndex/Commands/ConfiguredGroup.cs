using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Reports;
using OpcSyncIndex.Scada;

namespace OpcSyncIndex.Commands;

/// <summary>A group of the service's configuration, and how a recording's columns fit its substations.</summary>
internal sealed class ConfiguredGroup(GroupSettings group, IReadOnlyList<GroupSettings> others)
{
    private readonly List<string> _notes = [];

    public GroupSettings Settings => group;

    /// <summary>What <see cref="Match"/> could not match.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <exception cref="SettingsException">The file is missing or has faults.</exception>
    public static ConfiguredGroup Load(string file, string? name)
    {
        var groups = ScadaSettings.File.Load(file).Groups;
        var chosen = name is null && groups.Count == 1 ? groups[0] : groups.FirstOrDefault(group => group.Name == name);
        if (chosen is null)
        {
            throw new CommandException(
                $"Give --group one of the groups in {file}: {Wording.Names([.. groups.Select(one => one.Name)])}.");
        }
        return new ConfiguredGroup(chosen, [.. groups.Where(group => group.Name != chosen.Name)]);
    }

    /// <summary>
    /// Gives each column its substation's name, and null to one of another group. Any other column keeps its own.
    /// </summary>
    public IReadOnlyList<string?> Match(IReadOnlyList<string> columns)
    {
        var names = new string?[columns.Count];
        var unmatched = group.Substations.Select(substation => substation.Name).ToList();
        foreach (var comparison in (StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            foreach (var at in Enumerable.Range(0, columns.Count).Where(at => names[at] is null))
            {
                names[at] = unmatched.Find(name => IsColumnOf(columns[at], group, name, comparison));
                unmatched.RemoveAll(name => name == names[at]);
            }
        }

        if (Array.TrueForAll(names, name => name is null))
        {
            throw new CommandException(
                $"No column ({Wording.Names(columns)}) has the name of a substation of {group.Name} "
                + $"({Wording.Names(unmatched)}). "
                + "Rename the columns, or check --config and --group.");
        }

        var strangers = columns.Where((_, at) => names[at] is null).ToList();
        var foreign = strangers.FindAll(IsOfAnotherGroup);
        Note($"Substations of {group.Name} with no column in the recording", unmatched);
        Note("Columns left out, because they belong to another group", foreign);
        var unknown = strangers.Except(foreign).ToList();
        Note($"Columns that match no substation of {group.Name}, and get the group's settings", unknown);
        var kept = unknown.Except(names.OfType<string>()).ToHashSet();
        return [.. columns.Select((column, at) => names[at] ?? (kept.Contains(column) ? column : null))];
    }

    /// <summary>An export of several groups has each one's name before those of its substations.</summary>
    private static bool IsColumnOf(
        string column, GroupSettings group, string substation, StringComparison comparison) =>
        column.Equals(substation, comparison) || column.Equals($"{group.Name}.{substation}", comparison);

    private bool IsOfAnotherGroup(string column) => others.Any(other =>
        other.Substations.Any(
            substation => IsColumnOf(column, other, substation.Name, StringComparison.OrdinalIgnoreCase)));

    private void Note(string what, List<string> names)
    {
        if (names.Count > 0)
            _notes.Add(TextTable.Printable($"{what}: {string.Join(", ", names)}."));
    }
}
