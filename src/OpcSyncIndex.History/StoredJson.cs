using System.Text.Json.Serialization;
using OpcSyncIndex.Detection;

namespace OpcSyncIndex.History;

/// <summary>The JSON inside the stores. Its property names are part of the stored format.</summary>
[JsonSourceGenerationOptions(
    IgnoreReadOnlyProperties = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(IReadOnlyList<string>))]
[JsonSerializable(typeof(Episode))]
[JsonSerializable(typeof(Violation))]
internal sealed partial class StoredJson : JsonSerializerContext;
