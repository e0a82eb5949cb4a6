using System.Security.Cryptography;
using System.Text;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.History;
using static System.FormattableString;

namespace OpcSyncIndex.Engine.Results;

/// <summary>
/// What each substation's number stands for: its tags, and how they are read and scaled. Values of two meanings are
/// never compared, since a change of meaning is no change in load. Each stored scan tells its meanings by the name of
/// one more column, as in "Inputs A=1F3A09C2;B=77D0E41B".
/// </summary>
internal sealed class InputMeanings
{
    private const string Prefix = "Inputs ";
    private const int FingerprintBytes = 4;

    private readonly Dictionary<string, string>[] _ofColumn;

    /// <param name="columns">Every column that a group has stored.</param>
    public InputMeanings(IEnumerable<string> columns)
    {
        Columns = [.. columns.Where(IsColumn)];
        _ofColumn = [.. Columns.Select(Parse)];
    }

    /// <summary>The columns to read with a scan, to learn its meanings.</summary>
    public IReadOnlyList<string> Columns { get; }

    public static bool IsColumn(string column) => column.StartsWith(Prefix, StringComparison.Ordinal);

    public static string ColumnOf(GroupSettings group) =>
        Prefix + string.Join(';', group.Substations.Select(one => $"{one.Name}={MeaningOf(one)}"));

    /// <summary>A group's stored powers, in which those of another meaning than today's are absent.</summary>
    /// <exception cref="IOException">The history cannot be read.</exception>
    public static IEnumerable<(DateTime Time, TagValue[] Values)> StoredPowers(
        HistoryReader history, GroupSettings group, DateTime first, DateTime last)
    {
        var stored = new InputMeanings(history.Tags(group.Name));
        var substations = group.Substations;
        string[] meanings = [.. substations.Select(MeaningOf)];
        string[] columns = [.. substations.Select(one => ScanTags.ActivePower(one.Name)), .. stored.Columns];
        foreach (var (time, values) in history.Scans(group.Name, columns, first, last))
        {
            var powers = values[..substations.Count];
            for (var at = 0; at < powers.Length; at++)
            {
                var meaning = stored.MeaningIn(values.AsSpan(powers.Length), substations[at].Name);
                if (powers[at].HasValue && meaning != "" && meaning != meanings[at])
                    powers[at] = default;
            }

            yield return (time, powers);
        }
    }

    /// <summary>
    /// A substation's meaning in one scan. It is null if it could be either of two, as where a pair disagreed, and
    /// empty if none was ever stored. A scan from before meanings were stored could have any that followed.
    /// </summary>
    /// <param name="marks">The scan's values of <see cref="Columns"/>.</param>
    public string? MeaningIn(ReadOnlySpan<TagValue> marks, string substation)
    {
        var isMarked = false;
        foreach (var mark in marks)
            isMarked |= IsSet(mark);

        var found = "";
        for (var column = 0; column < marks.Length; column++)
        {
            if ((isMarked && !IsSet(marks[column])) || !_ofColumn[column].TryGetValue(substation, out var meaning))
                continue;
            if (found != "" && found != meaning)
                return null;
            found = meaning;
        }

        return found;
    }

    private static bool IsSet(TagValue mark) => mark.Quality == ScanTags.Mark.Quality;

    private static string MeaningOf(SubstationSettings substation)
    {
        var tags = InputSettings.Of(substation)
            .Select(tag => Invariant($"{tag.Source}\n{tag.Address}\n{tag.NumberAsText}\n{tag.Scale:R}\n"));
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(tags.Order(StringComparer.Ordinal))));
        return Convert.ToHexString(hash, 0, FingerprintBytes);
    }

    private static Dictionary<string, string> Parse(string column) => column[Prefix.Length..].Split(';')
        .ToDictionary(entry => entry[..entry.LastIndexOf('=')], entry => entry[(entry.LastIndexOf('=') + 1)..]);
}
