using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Hosting;
using OpcSyncIndex.Ua;
using OpcSyncIndex.Ua.Server;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Simulator;

/// <summary>
/// A stand-in SCADA server: unsecured, with one MW tag for each substation and a short history. It plays scans in
/// real time.
/// </summary>
public sealed partial class ScadaSimulator : IAsyncDisposable
{
    public const string NamespaceUri = "urn:opcsyncindex:simulator";

    private const int MostValuesKept = 2_000_000;
    private const int MostScansKept = 36_000;
    private const int MostScansCaughtUp = 1000;
    private const int LongestTickMilliseconds = 20;

    private readonly UaServer _server;
    private readonly Variable[] _tags;
    private readonly IEnumerator<double[]> _scans;
    private readonly TimeSpan _period;
    private readonly ITimer _timer;
    private readonly ILogger _logger;
    private readonly List<(DateTime Time, double[] Values)> _past = [];
    private DateTime _next;

    /// <param name="scans">Each substation's MW, with NaN for a bad value. At their end, the last values stand.</param>
    /// <param name="pastScans">How many of the scans lie in the past at the start, as history.</param>
    /// <param name="security">Adds secure endpoints.</param>
    /// <exception cref="IOException">The address cannot be listened on.</exception>
    public ScadaSimulator(
        EndpointUrl url,
        IReadOnlyList<string> substations,
        IEnumerable<double[]> scans,
        TimeSpan period,
        int pastScans,
        TimeProvider time,
        ILogger logger,
        ServerSecurity? security = null)
    {
        var options = new UaServerOptions
        {
            Endpoint = url,
            ApplicationUri = ApplicationUriFor(url),
            ProductName = "OpcSyncIndex simulator",
            ProductUri = NamespaceUri,
            Version = Product.Version,
            AllowInsecure = true,
            Security = security,
        };
        _server = new UaServer(options, time, logger);
        _scans = scans.GetEnumerator();
        _period = period;
        _logger = logger;
        _tags = AddTags(substations);
        _next = OnGrid(_server.Space.Now) - pastScans * period;
        Play(int.MaxValue);
        _server.Start();
        var tick = TimeSpan.FromMilliseconds(Math.Min(LongestTickMilliseconds, period.TotalMilliseconds / 4));
        _timer = time.CreateTimer(_ => Play(MostScansCaughtUp), null, TimeSpan.Zero, tick);
    }

    public EndpointUrl Url => _server.Url;

    public static string ApplicationUriFor(EndpointUrl url) => $"{NamespaceUri}:{url.Port}";

    /// <summary>A substation's tag, as a configuration names it.</summary>
    public static string NodeOf(string substation) => $"nsu={NamespaceUri};s={substation}.MW";

    public async ValueTask DisposeAsync()
    {
        await _timer.DisposeAsync();
        await _server.DisposeAsync();
        _scans.Dispose();
    }

    private static DataValue ValueOf(double mw, DateTime time) => double.IsFinite(mw)
        ? new(mw, StatusCode.Good, time, time)
        : new(default, StatusCode.BadSensorFailure, time, time);

    [LoggerMessage(LogLevel.Error, "The replay has stopped, and its last values stand. {Reason}")]
    private static partial void LogStopped(ILogger logger, string reason);

    private bool HasNextScan()
    {
        try
        {
            return _scans.MoveNext();
        }
        catch (Exception error) when (error is IOException or Recordings.RecordingException)
        {
            LogStopped(_logger, error.Message);
            return false;
        }
    }

    private DateTime OnGrid(DateTime time) => time.AddTicks(-((time - DateTime.UnixEpoch).Ticks % _period.Ticks));

    private Variable[] AddTags(IReadOnlyList<string> substations)
    {
        var space = _server.Space;
        var index = space.NamespaceIndex(NamespaceUri);
        var folder = space.AddObject(
            space[ObjectIds.ObjectsFolder],
            ReferenceTypeIds.Organizes,
            new(1, index),
            new("Substations", index),
            ObjectTypeIds.FolderType);

        // The unit's number is that of UNECE code MAW (Part 8, 5.6.3).
        var megawatt = new EUInformation
        {
            NamespaceUri = "http://www.opcfoundation.org/UA/units/un/cefact",
            UnitId = 'M' << 16 | 'A' << 8 | 'W',
            DisplayName = new("MW"),
            Description = new("megawatt"),
        };
        return [.. substations.Select((name, column) =>
        {
            var tag = space.AddVariable(
                folder,
                ReferenceTypeIds.Organizes,
                new($"{name}.MW", index),
                new($"{name}.MW", index),
                VariableTypeIds.AnalogItemType,
                DataTypeIds.Double);
            tag.History = new Past(this, column);
            tag.Variable("EngineeringUnits").Set(Variant.Of(megawatt));
            tag.Variable("EURange").Set(Variant.Of(new UaRange { Low = 0, High = 1000 }));
            return tag;
        })];
    }

    private void Play(int mostBehind)
    {
        lock (_server.Space.Gate)
        {
            // After a step of the clock, or a suspended machine, go on from the present.
            var now = _server.Space.Now;
            if ((now - _next).Duration() / _period > mostBehind)
            {
                _next = OnGrid(now);
                _past.RemoveAll(scan => scan.Time >= _next);
            }

            for (; _next <= now && HasNextScan(); _next += _period)
            {
                _past.Add((_next, [.. _scans.Current]));
                foreach (var (column, tag) in _tags.Index())
                    tag.Value = ValueOf(_scans.Current[column], _next);
            }

            if (_past.Count > Math.Min(MostScansKept, MostValuesKept / _tags.Length))
                _past.RemoveRange(0, _past.Count / 4);
        }
    }

    private sealed class Past(ScadaSimulator simulator, int column) : IValueHistory
    {
        public bool IsStepped => false;

        public IEnumerable<DataValue> Read(DateTime first, DateTime last)
        {
            var (from, to) = first <= last ? (first, last) : (last, first);
            List<DataValue> values;
            lock (simulator._server.Space.Gate)
            {
                var scans = simulator._past.Where(scan => scan.Time >= from && scan.Time <= to);
                values = [.. scans.Select(scan => ValueOf(scan.Values[column], scan.Time))];
            }

            return first <= last ? values : Enumerable.Reverse(values);
        }
    }
}
