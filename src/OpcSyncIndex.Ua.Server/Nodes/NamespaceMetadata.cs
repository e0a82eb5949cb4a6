namespace OpcSyncIndex.Ua.Server;

/// <summary>The version of a namespace, as the node set that brought it states it (Part 6, F.2).</summary>
internal sealed record ModelVersion(string Version, DateTime PublicationDate);

/// <summary>
/// Fills the Server object's Namespaces, from which a client tells whether its cache holds (Part 5, 6.3.13).
/// </summary>
internal static class NamespaceMetadata
{
    private const ushort ServerNamespace = 1;

    public static void Describe(AddressSpace space, UaServerOptions options)
    {
        foreach (var (index, uri) in space.Namespaces.Index())
        {
            var model = space.Models.GetValueOrDefault(uri) ?? new ModelVersion(options.Version, options.BuildDate);
            var metadata = space.AddObject(
                space[ObjectIds.Server_Namespaces],
                ReferenceTypeIds.HasComponent,
                new NodeId($"Namespaces.{index}", ServerNamespace),
                new QualifiedName(uri, (ushort)index),
                ObjectTypeIds.NamespaceMetadataType);
            metadata.Variable("NamespaceUri").Set(uri);
            metadata.Variable("NamespaceVersion").Set(model.Version);
            metadata.Variable("NamespacePublicationDate").Set(model.PublicationDate);
            metadata.Variable("IsNamespaceSubset").Set(index == 0);

            // No node is declared static, which is always safe to say.
            metadata.Variable("StaticNodeIdTypes").Set(Variant.ArrayOf(BuiltInType.Int32, []));
            metadata.Variable("StaticNumericNodeIdRange").Set(Variant.ArrayOf(BuiltInType.String, []));
            metadata.Variable("StaticStringNodeIdPattern").Set("");
        }
    }
}
