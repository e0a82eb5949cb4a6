using System.Globalization;

namespace OpcSyncIndex.Engine.Tests.Simulated;

internal enum Mishap
{
    Cut,
    Stall,
    WrongStamps,
    BadTag,
    HistoryFails,
    SourceClockSteps,
    OwnClockSteps,
    Pause,
    Stop,
    Kill,
    DiskFails,
    AddOrRemoveSubstation,
    EditThreshold,
    EditSource,
    RemoveGroup,
    DisableOrEnableAlarm,
    EditScale,
    SwingInStep,
}

/// <summary>Something that happens at a second of a story, and lasts for some.</summary>
/// <param name="Target">Picks the instance, source or tag.</param>
/// <param name="Variant">Picks among the mishap's kinds.</param>
internal sealed record Happening(double At, Mishap What, double Seconds, int Target = 0, int Variant = 0)
{
    public static Happening Parse(string text)
    {
        var words = text.Split([' ', '(', ',', ')'], StringSplitOptions.RemoveEmptyEntries);
        return new Happening(Number(2), Enum.Parse<Mishap>(words[0]), Number(4), (int)Number(5), (int)Number(6));

        double Number(int word) => double.Parse(words[word], CultureInfo.InvariantCulture);
    }

    public override string ToString() =>
        FormattableString.Invariant($"{What} at {At} for {Seconds} ({Target}, {Variant})");
}

/// <summary>
/// One history of a site: what it is like, and what happens to it. A seed gives the same one every time.
/// </summary>
/// <param name="Site">The seed of the site's lasting traits.</param>
internal sealed record Story(int Site, params Happening[] Happenings)
{
    private const int MostHappenings = 10;
    private const int MostEditsAndSwings = 4;
    private const int LastStart = 150;

    public static Story Of(int seed)
    {
        var random = new Random(~seed);
        var all = Enum.GetValues<Mishap>();
        Mishap[] editsAndSwings = [Mishap.AddOrRemoveSubstation, Mishap.EditScale, Mishap.SwingInStep];

        // Edits and swings are drawn apart, so that they meet more often.
        Happening[] happenings =
        [
            .. Some(random.Next(1, MostHappenings + 1), all[..(int)Mishap.EditScale]),
            .. Some(random.Next(MostEditsAndSwings + 1), editsAndSwings),
        ];
        return new Story(seed, [.. happenings.OrderBy(happening => happening.At)]);

        IEnumerable<Happening> Some(int count, Mishap[] kinds) => Enumerable.Range(0, count).Select(_ => new Happening(
            At: random.Next(LastStart * 4) / 4.0,
            What: Pick(random, kinds),
            Seconds: Pick<double>(random, [0.5, 1.5, 3, 6, 12, 25, 45, 80]),
            Target: random.Next(10),
            Variant: random.Next(24)));
    }

    public static Story Parse(string line)
    {
        var parts = line.Split(':', ';');
        return new Story(int.Parse(parts[0], CultureInfo.InvariantCulture), [.. parts[1..].Select(Happening.Parse)]);
    }

    public World NewWorld()
    {
        var random = new Random(Site);
        var traits = new SourceTraits
        {
            KeepsHistory = random.Next(4) > 0,
            Order = Pick(random, Enum.GetValues<HistoryOrder>()),
            MostInAnswer = Pick(random, [int.MaxValue, int.MaxValue, 40, 7]),
            GivesBounds = random.Next(2) == 0,
            CopiesStamps = random.Next(4) == 0,
            Phase = random.Next(4) * World.Step,
        };
        double[] periods = [1, Pick(random, [1, 1, 0.25, 4]), Pick(random, [1, 1, 3, 0]), Pick<double>(random, [1, 2])];
        var world = new World(traits, periods, isPair: random.Next(4) == 0, hasSecondSource: random.Next(4) == 0);
        world.One.TimersFirst = random.Next(2) == 0;
        var limits = world.North.Detector with
        {
            SubstationSwingLimitMw = Referee.LimitMw,
            SubstationRampLimitMw = Referee.LimitMw,
        };
        world.North = world.North with { Detector = limits };
        return world;
    }

    /// <summary>
    /// The shortest story that we can find which still fails: fewer happenings, and then shorter ones.
    /// </summary>
    public Story Shrunk(Func<Story, bool> fails)
    {
        var simpler = Happenings.Select(Without).Concat(Happenings.Where(one => one.Seconds > 1).Select(Halving));
        return simpler.FirstOrDefault(fails)?.Shrunk(fails) ?? this;

        Story Without(Happening happening) =>
            this with { Happenings = [.. Happenings.Where(one => !ReferenceEquals(one, happening))] };

        Story Halving(Happening happening) => this with
        {
            Happenings = [.. Happenings.Select(one => ReferenceEquals(one, happening) ? Halved(one) : one)],
        };

        static Happening Halved(Happening happening) =>
            happening with { Seconds = Math.Ceiling(happening.Seconds / 2) };
    }

    /// <summary>As a line for finds.txt.</summary>
    public override string ToString() => $"{Site}: {string.Join("; ", Happenings.AsEnumerable())}";

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];
}
