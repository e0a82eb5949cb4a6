using OpcSyncIndex.Engine.Serving;
using OpcSyncIndex.Ua.Transport;

namespace OpcSyncIndex.Scada.Model;

/// <summary>The engine's results in an OPC UA server.</summary>
/// <param name="prepare">Does what must be done before the server listens.</param>
internal sealed class ResultServer(InformationModel model, Func<Task> prepare) : IResultServer
{
    public string Url => model.Server.Url.ToString();

    public int Sessions => model.Server.SessionCount;

    public IServedObject Root { get; } = new ServedObject(model, model.Root);

    public byte ServiceLevel
    {
        get => model.Server.ServiceLevel;
        set => model.Server.ServiceLevel = value;
    }

    public async Task StartAsync()
    {
        await prepare();
        model.Server.Start();
    }

    public IServedGroup AddGroup(string name, IGroupControls controls)
    {
        lock (model.Space.Gate)
        {
            var node = model.Add(model.Root, name, "GroupType");
            var served = new ServedObject(model, node, controls);
            model.MakeNotifier(node, model.Root);
            return served;
        }
    }

    public IServedObject AddSource(string name)
    {
        lock (model.Space.Gate)
        {
            var node = model.Add(model.Sources, name, "SourceType");
            model.MakeNotifier(node, model.Sources);
            return new ServedObject(model, node);
        }
    }

    public void AnnounceAlarmsChanged() => model.Server.Events.RequireRefresh();

    public void ShowPartners(IReadOnlyList<(string ApplicationUri, string Url)> partners) =>
        model.Server.SetRedundantPeers(partners.Select(partner => (partner.ApplicationUri, AddressOf(partner.Url))));

    public ValueTask DisposeAsync() => model.Server.DisposeAsync();

    private EndpointUrl AddressOf(string text) => EndpointUrl.TryParse(text, out var url) ? url : model.Server.Url;
}
