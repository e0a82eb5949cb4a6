namespace OpcSyncIndex.Recordings.Cells;

internal enum TimeWord { Unknown, Filler, Month, HalfOfDay, Zone, SharedZone }

/// <summary>The words in written times. They are listed here so that no host's locale data changes a result.</summary>
internal static class TimeWords
{
    private static readonly string[] Months =
    [
        "jan january januar jän janv janvier ene enero gen",
        "feb february februar févr fév février febrero fev",
        "mar march mär mrz märz mars marzo mrt",
        "apr april avr avril abr abril",
        "may mai mayo mag mei",
        "jun june juni juin junio giu",
        "jul july juli juil juillet julio lug",
        "aug august août ago agosto",
        "sep sept september septembre septiembre set",
        "oct october okt oktober octobre octubre ott out",
        "nov november novembre noviembre",
        "dec december dez dezember déc décembre dic diciembre",
    ];

    private static readonly (string Names, int Hours)[] Zones =
    [
        ("z utc gmt wet", 0), ("cet mez west", 1), ("cest mesz eet", 2), ("eest", 3),
        ("jst kst", 9), ("aest", 10), ("aedt", 11),
        ("edt", -4), ("est cdt", -5), ("mdt", -6), ("mst pdt", -7), ("pst", -8),
    ];

    private static readonly Dictionary<string, (TimeWord, int)>.AlternateLookup<ReadOnlySpan<char>> Words = Build();

    /// <summary>The kind of word, with its month, hours after midnight or minutes of offset.</summary>
    public static (TimeWord Kind, int Value) Find(ReadOnlySpan<char> word) =>
        Words.TryGetValue(word, out var found) ? found : default;

    private static Dictionary<string, (TimeWord, int)>.AlternateLookup<ReadOnlySpan<char>> Build()
    {
        var words = new Dictionary<string, (TimeWord, int)>(StringComparer.OrdinalIgnoreCase);
        for (var month = 0; month < Months.Length; month++)
            Add(Months[month], TimeWord.Month, month + 1);
        foreach (var (names, hours) in Zones)
            Add(names, TimeWord.Zone, hours * 60);
        Add("cst ist bst ast adt et ct mt pt", TimeWord.SharedZone, 0);
        Add("am a.m", TimeWord.HalfOfDay, 0);
        Add("pm p.m", TimeWord.HalfOfDay, 12);
        Add("mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday", TimeWord.Filler, 0);
        Add("t at de uhr st nd rd th 年 月 日", TimeWord.Filler, 0);
        return words.GetAlternateLookup<ReadOnlySpan<char>>();

        void Add(string names, TimeWord kind, int value)
        {
            foreach (var name in names.Split(' '))
                words[name] = (kind, value);
        }
    }
}
