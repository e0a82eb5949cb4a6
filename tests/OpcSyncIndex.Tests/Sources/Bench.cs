using System.Collections.Concurrent;
using OpcSyncIndex.Detection;
using OpcSyncIndex.Service.Groups;
using OpcSyncIndex.Service.Security;
using OpcSyncIndex.Service.Settings;
using OpcSyncIndex.Service.Sources;

namespace OpcSyncIndex.Tests.Sources;

internal sealed record SeenScan(DateTime Time, ScanQuality Quality, double[] PowerMw, double Index, GroupDiagnostics Diagnostics)
{
    public DateTime Published { get; } = DateTime.UtcNow;

    public static SeenScan Of(ScanResult scan, GroupDiagnostics diagnostics = default) => new(scan.Time, scan.Quality, scan.ActivePower.ToArray(), scan.SynchronizationIndex, diagnostics);

    public bool IsWhole => !PowerMw.Any(double.IsNaN);
}

internal sealed class Recorder : IGroupOutput
{
    public ConcurrentQueue<SeenScan> Live { get; } = [];

    public ConcurrentQueue<SeenScan> Past { get; } = [];

    public SeenScan? Latest { get; private set; }

    public byte[]? Learned { get; set; }

    public Func<IEnumerable<(DateTime Time, double[] PowerMw)>> Stored { get; set; } = () => [];

    public void Publish(ScanResult scan, GroupDiagnostics diagnostics) => Live.Enqueue(Latest = SeenScan.Of(scan, diagnostics));

    public void Backfill(ScanResult scan) => Past.Enqueue(SeenScan.Of(scan));

    public void SaveLearned(byte[] state) => Learned = state;

    public byte[]? LoadLearned() => Learned;

    public IEnumerable<(DateTime Time, double[] PowerMw)> ReadStored(DateTime after, DateTime through) => Stored().Where(scan => scan.Time > after && scan.Time <= through);
}

/// <summary>The input side, with outputs that record.</summary>
internal sealed class Bench : IAsyncDisposable
{
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);
    public static readonly string[] Names = ["A", "B", "C"];

    private readonly TempFolder _folder = new();
    private readonly ConcurrentDictionary<string, Recorder> _outputs = [];

    public Bench(params Scada[] trusted)
    {
        Array.ForEach(trusted, scada => scada.TrustIn(_folder.Path));
        Acquisition = new(new ApplicationCertificates(new() { CertificateDirectory = _folder.Path }, TimeProvider.System, Log), group => this[group.Name], TimeProvider.System, Log);
    }

    public LogBook Log { get; } = new();

    public Acquisition Acquisition { get; }

    public Recorder North => this["North"];

    public SourceStatus Status => Acquisition.Sources[0];

    public Recorder this[string group] => _outputs.GetOrAdd(group, _ => new());

    public static object[] Tags(bool history = false) => [.. Names.Select(name => new { name, history })];

    public static Task RampAsync(Scada scada, double clockOffset = 0, double past = 0) => scada.CallAsync("ramp", new { names = Names, period = Period.TotalMilliseconds, clockOffset, past });

    public static SourceSettings SourceAt(params string[] urls) => new() { Name = "ems", Endpoints = [.. urls] };

    public static GroupSettings Group(string name = "North") => new()
    {
        Name = name,
        Detector = new() { ScanSeconds = Period.TotalSeconds, Method = DetectionMethod.Paper, DetrendScans = 5, BaselineScans = 10, WindowScans = 10, CalibrationScans = 30 },
        Substations = [.. Names.Select(tag => new SubstationSettings { Name = tag, Source = "ems", Node = Scada.NodeOf(tag) })],
    };

    /// <summary>Every value that is not marked bad is the ramp's value at the scan's time.</summary>
    public static void AssertNothingWrong(IEnumerable<SeenScan> scans) =>
        Assert.Empty(scans.Where(scan => scan.PowerMw.Where((power, tag) => !double.IsNaN(power) && power != Scada.RampAt(scan.Time, Period, tag)).Any())
            .Select(scan => $"{scan.Time:mm:ss.f} at {scan.Published:mm:ss.fff}: {string.Join(' ', scan.PowerMw)}, not {Scada.RampAt(scan.Time, Period, 0)}"));

    public static void AssertUnbroken(IReadOnlyList<SeenScan> scans) =>
        Assert.Equal(scans.Select((_, step) => scans[0].Time + (step * Period)), scans.Select(scan => scan.Time));

    public Task ApplyAsync(SourceSettings source, params GroupSettings[] groups) =>
        Acquisition.ApplyAsync(new() { Sources = [source], Groups = [.. groups.DefaultIfEmpty(Group())] });

    /// <summary>Waits for new scans in which every tag is good.</summary>
    public Task FlowingAsync(string group = "North", int scans = 3)
    {
        var before = this[group].Live.Count;
        return UntilAsync(() => this[group].Live.Skip(before).Count(scan => scan.IsWhole) >= scans && this[group].Latest!.IsWhole);
    }

    public Task BadAsync() => UntilAsync(() => North.Latest is { Quality: ScanQuality.Bad, Diagnostics.LostSources: ["ems"] });

    public async Task UntilAsync(Func<bool> condition)
    {
        if (await Record.ExceptionAsync(() => Wait.Until(condition)) is { } failure)
            throw new TimeoutException($"The log:\n{Log}", failure);
    }

    public async ValueTask DisposeAsync()
    {
        await Acquisition.DisposeAsync();
        _folder.Dispose();
        Assert.True(Log.Count(" Error ") + Log.Count("fault in OpcSyncIndex") == 0, Log.ToString());
    }
}
