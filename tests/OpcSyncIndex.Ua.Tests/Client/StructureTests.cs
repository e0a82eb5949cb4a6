using OpcSyncIndex.Ua.Client;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Ua.Tests.Client;

public sealed class StructureTests : ServerTest
{
    [Fact]
    public async Task An_old_servers_structure_is_read_by_its_dictionary_and_one_that_does_not_fit_is_bad()
    {
        var encoding = AddOldType();
        using var client = new TestClient();
        await using var session = await ClientSession.ConnectAsync(Plant.Server.Url, client.Unsecured);

        var parts = FieldPath.PartsOf((await DecodeAsync(encoding, OldMeter.Body)).Value, mostElements: 8);
        Assert.Equal("q=1 phases[0].i=7 phases[1].f=1.5 limit.level=90 any=5", string.Join(' ', parts.Select(part => $"{part.Path}={part.Value}")));
        Assert.Equal(StatusCode.BadDecodingError, (await DecodeAsync(encoding, [.. OldMeter.Body, 0])).Status);
        Assert.Equal(StatusCode.BadDecodingError, (await DecodeAsync(encoding, OldMeter.Body[..^1])).Status);

        Assert.True(FieldPath.TryParse("q", out var path));
        Assert.Equal(StatusCode.BadDataTypeIdUnknown, path.Select((await DecodeAsync(Plant.Id("Undescribed"), [1])).Value, out _));

        ValueTask<DataValue> DecodeAsync(NodeId id, byte[] body) =>
            session.Structures.DecodeAsync(Plant.Power.Id, new(Variant.Of(new EncodedStructure(id, body))), default);
    }

    [Fact]
    public void A_structure_that_holds_itself_without_end_is_refused()
    {
        var layout = new StructureLayout();
        layout.Fields.Add(new("self", new(BuiltInType.ExtensionObject, layout)));
        var value = Variant.Of(new EncodedStructure(new(1, 1), []));
        Assert.Equal(StatusCode.BadEncodingLimitsExceeded, Assert.Throws<UaException>(() => new StructureReader(_ => layout).Decode(value)).Status);
    }

    [Theory]
    [InlineData("mag.f", true)]
    [InlineData("[2]", true)]
    [InlineData("Phase values[0][1].P", true)]
    [InlineData("mag..f", false)]
    [InlineData("mag.", false)]
    [InlineData("[-1]", false)]
    [InlineData("[1]f", false)]
    [InlineData("[99999999999]", false)]
    public void A_path_is_names_and_indices(string text, bool isValid) => Assert.Equal(isValid, FieldPath.TryParse(text, out _));

    private NodeId AddOldType()
    {
        var space = Plant.Space;
        var dictionary = Plant.AddTag("Dictionary", DataTypeIds.ByteString, OldMeter.Dictionary);
        var description = space.AddVariable(
            dictionary, ReferenceTypeIds.HasComponent, Plant.Id("Meter"), new("Meter"), VariableTypeIds.BaseDataVariableType, DataTypeIds.String);
        description.Set("Meter");
        Node encoding = space.AddObject(
            Plant.North, ReferenceTypeIds.Organizes, Plant.Id("Binary"), new("Default Binary"), ObjectTypeIds.BaseObjectType);
        space.AddReference(encoding, ReferenceTypeIds.HasDescription, description);
        return encoding.Id;
    }
}
