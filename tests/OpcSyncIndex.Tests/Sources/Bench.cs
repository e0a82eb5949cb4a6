using OpcSyncIndex.Detection;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Engine.Results;
using OpcSyncIndex.Engine.Settings;
using OpcSyncIndex.Engine.Sources;
using OpcSyncIndex.Engine.Tests.Rig;
using OpcSyncIndex.History;
using OpcSyncIndex.Scada.Security;
using OpcSyncIndex.Scada.Sources;

namespace OpcSyncIndex.Tests.Sources;

/// <summary>The engine with real connections to its sources and a real history, and a server that only records.</summary>
internal sealed class Bench : IAsyncDisposable
{
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);
    public static readonly string[] Names = ["A", "B", "C"];

    private readonly TempFolder _folder = new();
    private readonly RecordingServer _server = new(TimeProvider.System);
    private readonly Archive _archive;
    private readonly ApplicationCertificates _certificates;
    private SyncEngine? _engine;

    public Bench(params NodeScada[] trusted)
    {
        Array.ForEach(trusted, scada => scada.TrustIn(_folder.Path));
        _certificates = new(new() { CertificateDirectory = _folder.Path }, TimeProvider.System, Log);
        _archive = Archive.Open(new(_folder.Path), TimeProvider.System, Log);
    }

    public LogBook Log { get; } = new();

    public SyncEngine Engine => _engine!;

    public Recorder North => this["North"];

    public SourceStatus Status => Engine.Sources[0];

    public Recorder this[string group] => _server[group];

    public static object[] Tags(bool history = false) => [.. Names.Select(name => new { name, history })];

    public static Task RampAsync(NodeScada scada, double clockOffset = 0, double past = 0) =>
        scada.CallAsync("ramp", new { names = Names, period = Period.TotalMilliseconds, clockOffset, past });

    public static SourceSettings SourceAt(params string[] urls) => new() { Name = "ems", Endpoints = [.. urls] };

    public static GroupSettings Group(string name = "North") => new()
    {
        Name = name,
        Detector = new()
        {
            ScanSeconds = Period.TotalSeconds,
            Method = DetectionMethod.Paper,
            DetrendScans = 5,
            BaselineScans = 10,
            WindowScans = 10,
            CalibrationScans = 30,
        },
        Substations = [.. Names.Select(tag => new SubstationSettings { Name = tag, Source = "ems", Node = NodeScada.NodeOf(tag) })],
    };

    /// <summary>Every value that is not marked bad is the ramp's value at the scan's time.</summary>
    public static void AssertNothingWrong(IEnumerable<SeenScan> scans)
    {
        var wrong = scans.Where(scan => scan.PowerMw.Where((power, tag) => IsWrong(scan.Time, tag, power)).Any());
        Assert.Empty(wrong.Select(scan => $"{scan.Time:mm:ss.f} at {scan.Published:mm:ss.fff}: "
            + $"{string.Join(' ', scan.PowerMw)}, not {NodeScada.RampAt(scan.Time, Period, 0)}"));

        static bool IsWrong(DateTime time, int tag, double power) =>
            !double.IsNaN(power) && power != NodeScada.RampAt(time, Period, tag);
    }

    public static void AssertUnbroken(IReadOnlyList<SeenScan> scans) =>
        Assert.Equal(scans.Select((_, step) => scans[0].Time + (step * Period)), scans.Select(scan => scan.Time));

    public void Trust(string certificateFile) => _certificates.Store.Move(
        Ua.Certificates.CertificateFiles.ReadCertificates(certificateFile), Ua.Certificates.TrustFolder.Trusted);

    public Task ApplyAsync(SourceSettings source, params GroupSettings[] groups) =>
        ApplyAsync(new ServiceSettings { Sources = [source], Groups = [.. groups.DefaultIfEmpty(Group())] });

    public Task ApplyAsync(ServiceSettings settings)
    {
        if (_engine is not null)
            return _engine.ApplyAsync(settings);
        _engine = new SyncEngine(settings, Connect, _server, _archive, TimeProvider.System, Log);
        return _engine.StartAsync();

        ISourceConnection Connect(SourceSettings source, ISourceListener listener) =>
            new SourceConnection(source, listener, _certificates, TimeProvider.System, Log);
    }

    /// <summary>The scans of the group North that history has from one time through another.</summary>
    public SeenScan[] Stored(DateTime first, DateTime last)
    {
        var tags = ScanTags.Of(Names);
        var scans = _archive.Reader.Scans("North", tags, first, last);
        return [.. scans.Select(scan => new SeenScan(scan.Time, tags, [.. scan.Values], default))];
    }

    /// <summary>Waits until history has every value from one time through another, and checks them.</summary>
    public async Task AssertFilledAsync(DateTime first, DateTime last)
    {
        await UntilAsync(() => Stored(first, last).Count(scan => scan.IsWhole) == ((last - first) / Period) + 1);
        AssertNothingWrong(Stored(first, last));
    }

    /// <summary>Waits for new scans in which every tag is good.</summary>
    public Task FlowingAsync(string group = "North", int scans = 3)
    {
        var before = this[group].Live.Count;
        return UntilAsync(() =>
            this[group].Live.Skip(before).Count(scan => scan.IsWhole) >= scans && this[group].Latest!.IsWhole);
    }

    public Task BadAsync() => UntilAsync(() => North.Latest is { IsWhole: false } && Status.State == ConnectionState.Lost);

    public async Task UntilAsync(Func<bool> condition)
    {
        if (await Record.ExceptionAsync(() => Wait.Until(condition)) is { } failure)
            throw new TimeoutException($"The log:\n{Log}", failure);
    }

    public async ValueTask DisposeAsync()
    {
        if (_engine is not null)
            await _engine.DisposeAsync();
        _archive.Dispose();
        _folder.Dispose();
        Assert.True(Log.Count(" Error ") + Log.Count("fault in OpcSyncIndex") == 0, Log.ToString());
    }
}
