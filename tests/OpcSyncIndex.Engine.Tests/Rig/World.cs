using System.Runtime.CompilerServices;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.History;

namespace OpcSyncIndex.Engine.Tests.Rig;

/// <summary>
/// Sources, a store and one or two instances of the engine, all in memory and on one thread, on a clock that the test
/// moves. The group North has the substations A, B and C, at a scan of 1 s; the source also has D.
/// </summary>
internal sealed class World
{
    public static readonly TimeSpan Step = TimeSpan.FromMilliseconds(250);
    public static readonly DateTime Start = new(2026, 1, 15, 12, 0, 0, DateTimeKind.Utc);

    /// <param name="periods">The seconds between the changes of A, B, C and D; zero for a steady load.</param>
    /// <param name="hasSecondSource">C comes from the source "rtu".</param>
    public World(
        SourceTraits? traits = null, double[]? periods = null, bool isPair = false, bool hasSecondSource = false)
    {
        foreach (var name in hasSecondSource ? (string[])["ems", "rtu"] : ["ems"])
            Sources[name] = new FakeSource(name, traits ?? new SourceTraits());
        foreach (var (name, seconds) in ((string[])["A", "B", "C", "D"]).Zip(periods ?? [1, 1, 1, 1]))
        {
            var source = Sources[hasSecondSource && name == "C" ? "rtu" : "ems"];
            source.Tags[name] = new FakeTag(name, TimeSpan.FromSeconds(seconds));
        }

        Settings = new ServiceSettings
        {
            Sources = [.. Sources.Keys.Select(name => new SourceSettings { Name = name })],
            Groups = [GroupOf("North", "A", "B", "C")],
        };
        Instances = isPair ? [new(this, "one"), new(this, "two")] : [new(this, "one")];

        // The sources have been running for a while.
        Now = Start.AddSeconds(-100);
        Run(100);
    }

    /// <summary>Comes at the end of each step.</summary>
    public event Action? Stepped;

    /// <summary>The true time.</summary>
    public DateTime Now { get; private set; }

    public Dictionary<string, FakeSource> Sources { get; } = [];

    public FakeSource Ems => Sources["ems"];

    public MemoryStore Store { get; } = new();

    public IReadOnlyList<Instance> Instances { get; }

    public Instance One => Instances[0];

    public Instance Two => Instances[1];

    public ServiceSettings Settings { get; set; }

    public GroupSettings North
    {
        get => Settings.Groups[0];
        set => Settings = Settings with { Groups = [value, .. Settings.Groups.Skip(1)] };
    }

    public FakeTag this[string tag] => SourceOf(tag).Tags[tag];

    public FakeSource SourceOf(string tag) => Sources.Values.First(source => source.Tags.ContainsKey(tag));

    public GroupSettings GroupOf(string name, params string[] substations) => new()
    {
        Name = name,
        Detector = new DetectorOptions
        {
            Method = DetectionMethod.Paper,
            DetrendScans = 5,
            BaselineScans = 10,
            WindowScans = 10,
            CalibrationScans = 20,
            CusumDelta = 0.6,
        },
        Substations = [.. substations.Select(SubstationOf)],
    };

    /// <summary>Starts every instance, and lets it run until it is armed.</summary>
    public World Started(double seconds = 60)
    {
        foreach (var instance in Instances)
            instance.Start();
        Run(seconds);
        return this;
    }

    public void Run(double seconds)
    {
        for (var end = Now.AddSeconds(seconds); Now < end;)
            Advance();
    }

    /// <summary>Cuts the first instance off from the source "ems" for a while.</summary>
    public void Cut(double seconds, Recovery recovery = Recovery.Fresh)
    {
        One.LinkTo().Recovery = recovery;
        One.LinkTo().IsCut = true;
        Run(seconds);
        One.LinkTo().IsCut = false;
    }

    /// <summary>Has every tag swing in step by so many MW, in a pattern that no load predicts; 0 ends that.</summary>
    public void SwingBy(double peakToPeakMw)
    {
        foreach (var tag in Sources.Values.SelectMany(source => source.Tags.Values))
            tag.Swing = time => peakToPeakMw * (new Random((int)(time - Start).TotalSeconds / 2 * 7919).Next(2) - 0.5);
    }

    /// <summary>Changes the settings of one of North's substations.</summary>
    public void Edit(string substation, Func<SubstationSettings, SubstationSettings> edit) => North = North with
    {
        Substations = [.. North.Substations.Select(one => one.Name == substation ? edit(one) : one)],
    };

    public List<StoredEpisode> Episodes(string group = "North") =>
        [.. Store.Reader.Episodes(group, DateTime.MinValue, DateTime.MaxValue)];

    public List<StoredViolation> Violations() =>
        [.. Store.Reader.Violations("North", DateTime.MinValue, DateTime.MaxValue)];

    /// <summary>The largest value that history gives for one of North's tags.</summary>
    public double HighestStored(string tag) =>
        ResultHistory.Scans(Store.Reader, "North", [tag], DateTime.MinValue, DateTime.MaxValue)
            .Select(scan => scan.Values[0].HasValue ? scan.Values[0].Number : 0).DefaultIfEmpty().Max();

    public void RunUntil(
        Func<bool> condition, double seconds, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var end = Now.AddSeconds(seconds); !condition(); Advance())
        {
            if (Now >= end)
                throw new TimeoutException($"Not within {seconds} s: {what}\n{One.Log}");
        }
    }

    /// <summary>North's stored scans from one time through another.</summary>
    public List<SeenScan> Stored(DateTime first, DateTime last)
    {
        var tags = ScanTags.Of(North.Substations.Select(substation => substation.Name));
        return [.. Store.Reader.Scans("North", tags, first, last).Select(scan => Seen(scan.Time, scan.Values))];

        SeenScan Seen(DateTime time, TagValue[] values) => new(time, tags, [.. values], Published: default);
    }

    /// <summary>
    /// Asserts that history has every scan since a time, each with the true value of every substation.
    /// </summary>
    public void AssertStoredWhole(DateTime first)
    {
        var last = One.North.Latest!.Time;
        var stored = Stored(first, last);
        Assert.Equal((int)(last - first).TotalSeconds + 1, stored.Count);
        Assert.All(stored, scan => Assert.Equal(TruthAt(scan.Time), scan.PowerMw));
    }

    public double[] TruthAt(DateTime time) => [.. North.Substations.Select(tag => this[tag.Name].ValueAt(time))];

    private SubstationSettings SubstationOf(string tag) =>
        new() { Name = tag, Source = SourceOf(tag).Name, Node = tag };

    private void Advance()
    {
        Now += Step;
        foreach (var source in Sources.Values)
            source.Advance(Now);
        foreach (var instance in Instances)
            instance.Advance();
        Stepped?.Invoke();
    }
}
