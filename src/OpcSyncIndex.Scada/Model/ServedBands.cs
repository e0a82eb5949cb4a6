using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Scada.Model;

/// <summary>
/// Keeps a variable for each band in the Bands folders of a group and its substations, once a client has looked into
/// them. The address space's lock guards it.
/// </summary>
/// <param name="onMade">Told of each new variable.</param>
internal sealed class ServedBands(InformationModel model, Action<Node> onMade)
{
    private readonly List<Node> _folders = [];
    private IReadOnlyList<string> _names = [];

    public void Watch(Node folder) => folder.WhenMembersAreAskedFor(() =>
    {
        _folders.Add(folder);
        Add(folder, _names);
    });

    public void Set(IReadOnlyList<string> names)
    {
        _folders.RemoveAll(folder => model.Space.FindMade(folder.Id) != folder);
        foreach (var folder in _folders)
        {
            foreach (var gone in _names.Except(names))
                model.Space.Remove(model.Space[AddressSpace.MemberId(folder, gone)]);
            Add(folder, names.Except(_names));
        }

        _names = names;
    }

    private void Add(Node folder, IEnumerable<string> names)
    {
        foreach (var name in names)
            onMade(model.AddAmplitude(folder, name));
    }
}
