using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using System.Reflection;

namespace OpcSyncIndex.Engine.Settings;

/// <summary>A path, which starts at the configuration's folder if it is relative.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class FilePathAttribute : Attribute;

/// <summary>A record whose keys stand among those of its owner.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InlineAttribute : Attribute;

[AttributeUsage(AttributeTargets.Property)]
internal sealed class NotAKeyAttribute : Attribute;

/// <summary>One key of the configuration, as the settings records declare it.</summary>
internal sealed class SettingKey(PropertyInfo property, PropertyInfo? inlinedIn)
{
    private static readonly ConcurrentDictionary<Type, SettingKey[]> Known = [];

    public string Name => property.Name;

    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool IsOptional { get; } =
        new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;

    public bool IsRequired { get; } = property.IsDefined(typeof(RequiredAttribute));

    public bool IsPath { get; } = property.IsDefined(typeof(FilePathAttribute));

    public RangeAttribute? Range { get; } = property.GetCustomAttribute<RangeAttribute>();

    public LengthAttribute? Length { get; } = property.GetCustomAttribute<LengthAttribute>();

    /// <summary>The words that it may be; null for any.</summary>
    public string[]? Choices { get; } = property.PropertyType.IsEnum
        ? Enum.GetNames(property.PropertyType)
        : property.GetCustomAttribute<AllowedValuesAttribute>()?.Values.Cast<string>().ToArray();

    public static SettingKey[] Of(Type section) =>
        Known.GetOrAdd(section, static section => [.. Declared(section, inlinedIn: null)]);

    public static SettingKey? Find(Type section, string name) =>
        Array.Find(Of(section), key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static Type? ItemTypeOf(Type type) => type.IsGenericType ? type.GenericTypeArguments[0] : null;

    public static bool IsSection(Type type) =>
        type.IsClass && !type.IsGenericType && type != typeof(string) && type != typeof(Secret);

    public object? GetFrom(object section) => property.GetValue(Owner(section));

    public void SetIn(object section, object? value) => property.SetValue(Owner(section), value);

    private static IEnumerable<SettingKey> Declared(Type section, PropertyInfo? inlinedIn) => section.GetProperties()
        .Where(property => property.CanWrite && !property.IsDefined(typeof(NotAKeyAttribute)))
        .SelectMany(property => property.IsDefined(typeof(InlineAttribute))
            ? Declared(property.PropertyType, property)
            : [new(property, inlinedIn)]);

    private object? Owner(object section) => inlinedIn is null ? section : inlinedIn.GetValue(section);
}
