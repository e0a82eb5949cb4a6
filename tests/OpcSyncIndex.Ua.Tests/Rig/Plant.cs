using System.Collections.Concurrent;
using System.Text;
using Microsoft.Extensions.Logging;
using OpcSyncIndex.Engine.Alarms;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests;

/// <summary>A server with two areas, a tag of each kind, and an alarm in each area.</summary>
internal sealed class Plant : IEventHistory, IAsyncDisposable
{
    public const string Uri = "urn:test:plant";
    public const ushort Namespace = 2;

    public const string Types = """
        <UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd">
          <NamespaceUris><Uri>urn:test:tags</Uri></NamespaceUris>
          <Aliases><Alias Alias="HasSubtype">i=45</Alias></Aliases>
          <UAObjectType NodeId="ns=1;s=TripType" BrowseName="1:TripType">
            <References><Reference ReferenceType="HasSubtype" IsForward="false">i=2915</Reference></References>
          </UAObjectType>
          <UAVariable NodeId="ns=1;i=1" BrowseName="1:Current" DataType="i=11">
            <References>
              <Reference ReferenceType="i=46" IsForward="false">ns=1;s=TripType</Reference>
              <Reference ReferenceType="i=40">i=68</Reference>
              <Reference ReferenceType="i=37">i=78</Reference>
            </References>
            <Value><Double>0</Double></Value>
          </UAVariable>
        </UANodeSet>
        """;

    private static readonly TimeSpan UnshelvingPeriod = TimeSpan.FromMilliseconds(50);

    private readonly ITimer _unshelving;
    private readonly ConcurrentQueue<Event> _events = [];

    public Plant(int port, TimeProvider time, ILogger logger, Func<UaServerOptions, UaServerOptions>? change = null)
    {
        var options = new UaServerOptions
        {
            Endpoint = new("127.0.0.1", Port = port),
            ApplicationUri = Uri,
            ProductName = "Test plant",
            ProductUri = "urn:test",
            AllowInsecure = true,
            AnonymousRights = Rights.Operate,
            EventHistory = this,
            Facets = ["DataAccess"],
        };
        Server = new(change?.Invoke(options) ?? options, time, logger);
        Space.Load(new MemoryStream(Encoding.UTF8.GetBytes(Types)));
        (North, var south) = (AddArea("North"), AddArea("South"));
        Power = Space.AddVariable(North, ReferenceTypeIds.HasComponent, Id("Power"), new("Power", Namespace), VariableTypeIds.AnalogItemType, DataTypeIds.Double);
        Power.History = History;
        Power.Variable("EURange").Set(Variant.Of(new UaRange { High = 200 }));
        Power.Variable("EngineeringUnits").Set(Variant.Of(new EUInformation { DisplayName = new("MW") }));
        Power.Set(100d);
        Breaker = AddTag("Breaker", DataTypeIds.Boolean, true);
        Breaker.Writer = (_, value) =>
        {
            Breaker.Set(value);
            return new(StatusCode.Good);
        };
        Label = AddTag("Label", DataTypeIds.String, "North yard");
        AddTag("Waiting", DataTypeIds.Double, default);
        Trip = AddAlarm(North, "Trip", Id("TripType"));
        Level = AddAlarm(south, "Level", ObjectTypeIds.ExclusiveLevelAlarmType, limit: (150, 5));
        _unshelving = time.CreateTimer(_ => Trip.EndWhatIsDue(), null, UnshelvingPeriod, UnshelvingPeriod);
        Server.Start();
    }

    public int Port { get; }

    public UaServer Server { get; }

    public AddressSpace Space => Server.Space;

    public MemoryHistory History { get; } = new();

    public Node North { get; }

    public Variable Power { get; }

    public Variable Breaker { get; }

    public Variable Label { get; }

    public PlantAlarm Trip { get; }

    public PlantAlarm Level { get; }

    public static NodeId Id(string name) => new(name, Namespace);

    public Variable AddTag(string name, NodeId type, Variant value)
    {
        var tag = Space.AddVariable(North, ReferenceTypeIds.HasComponent, Id(name), new(name, Namespace), VariableTypeIds.BaseDataVariableType, type);
        if (!value.IsNull)
            tag.Set(value);
        return tag;
    }

    public Variable[] AddTags(int count) => [.. Enumerable.Range(0, count).Select(index => AddTag($"Tag{index}", DataTypeIds.Double, 0d))];

    public PlantAlarm AddAlarm(Node area, string name, NodeId type, AlarmState? saved = null, (double, double)? limit = null)
    {
        var node = Space.AddObject(area, ReferenceTypeIds.HasComponent, Id(name), new(name, Namespace), type);
        return new PlantAlarm(Server, node, saved, limit, Keep);
    }

    public IEnumerable<Event> Read(Node notifier, DateTime first, DateTime last) =>
        MemoryHistory.Between(_events.Where(stored => notifier.Id == ObjectIds.Server || stored["SourceNode"] == notifier.Id), stored => stored.Time, first, last);

    public ValueTask DisposeAsync()
    {
        _unshelving.Dispose();
        return Server.DisposeAsync();
    }

    private Node AddArea(string name)
    {
        var area = Space.AddObject(Space[ObjectIds.ObjectsFolder], ReferenceTypeIds.Organizes, Id(name), new(name, Namespace), ObjectTypeIds.BaseObjectType);
        area.EventNotifier = EventNotifierType.SubscribeToEvents;
        Server.Events.DeclareHistory(area);
        Space.AddReference(Space[ObjectIds.Server], ReferenceTypeIds.HasNotifier, area);
        return area;
    }

    private void Keep(Event told)
    {
        _events.Enqueue(told);
        while (_events.Count > 100)
            _events.TryDequeue(out _);
    }
}
