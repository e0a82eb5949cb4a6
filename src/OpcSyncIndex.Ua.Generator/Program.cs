using System.Xml.Linq;
using OpcSyncIndex.Ua.Generator;

if (args is not [var modules, var source] || !Directory.Exists(Path.Combine(modules, "node-opcua-nodesets")))
{
    Console.Error.WriteLine("usage: dotnet run --project src/OpcSyncIndex.Ua.Generator -- NODE_MODULES src");
    Console.Error.WriteLine("NODE_MODULES is a folder in which node-opcua is installed: its packages carry the standard's schemas.");
    return 2;
}

var schemas = Path.Combine(modules, "node-opcua-nodesets", "nodesets");
var constants = new Constants(modules);
var namespaceZero = new NamespaceZero(XDocument.Load(Path.Combine(schemas, "Opc.Ua.NodeSet2.xml")));
var types = new TypeDictionary(XDocument.Load(Path.Combine(schemas, "Opc.Ua.Types.bsd")), constants.Table("ObjectIds"));

Write("OpcSyncIndex.Ua", "StatusCode.cs", Constants.Enumeration("StatusCode", constants.StatusCodes(), "0x{0:X8}"));
Write("OpcSyncIndex.Ua", "AttributeId.cs", Constants.Enumeration("AttributeId", constants.Attributes(), "{0}"));
Write("OpcSyncIndex.Ua", "NodeIds.cs", constants.NodeIds(namespaceZero.Contains));
Write("OpcSyncIndex.Ua", "Enumerations.cs", types.Enumerations());
Write("OpcSyncIndex.Ua", "Structures.cs", types.Structures());
Write("OpcSyncIndex.Ua", "StructureCatalog.cs", types.Catalog());
Write("OpcSyncIndex.Ua.Server", "Namespace0.NodeSet2.xml", namespaceZero.ToXml());
return 0;

void Write(string project, string file, string text)
{
    var folder = Directory.CreateDirectory(Path.Combine(source, project, "Generated"));
    File.WriteAllText(Path.Combine(folder.FullName, file), text.ReplaceLineEndings("\n"));
}
