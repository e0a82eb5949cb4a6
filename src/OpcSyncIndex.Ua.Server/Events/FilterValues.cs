using System.Globalization;

namespace OpcSyncIndex.Ua.Server;

/// <summary>How a filter converts and compares values of different types (Part 4, 7.7.3).</summary>
internal static class FilterValues
{
    public static bool AreEqual(Variant one, Variant other) =>
        one == other || Compare(one, other) == 0 || ((IsId(one) || IsId(other)) && AsNodeId(one) is { } id && id == AsNodeId(other));

    /// <summary>Null when the two have no order.</summary>
    public static int? Compare(Variant one, Variant other)
    {
        if (one.Value is DateTime first && other.Value is DateTime second)
            return first.CompareTo(second);
        if (!IsId(one) && !IsId(other) && AsText(one) is { } firstText && AsText(other) is { } secondText)
            return string.CompareOrdinal(firstText, secondText);
        return AsNumber(one) is { } firstNumber && AsNumber(other) is { } secondNumber ? firstNumber.CompareTo(secondNumber) : null;
    }

    public static string? AsText(Variant value) => value.Value switch
    {
        string text => text,
        LocalizedText text => text.ToString(),
        QualifiedName name => name.Name,
        NodeId or ExpandedNodeId => value.ToString(),
        _ => null,
    };

    public static NodeId? AsNodeId(Variant value) => value.Value switch
    {
        NodeId id => id,
        ExpandedNodeId { NamespaceUri: null, ServerIndex: 0 } id => id.NodeId,
        string text when NodeId.TryParse(text, out var id) => id,
        _ => null,
    };

    /// <summary>The result has the wider of the two types.</summary>
    public static Variant Bitwise(Variant one, Variant other, Func<long, long, long> combine) =>
        AsBits(one) is { } first && AsBits(other) is { } second ? Cast(combine(first, second), (BuiltInType)Math.Max((int)one.Type, (int)other.Type)) : default;

    /// <summary>Null where the value does not fit.</summary>
    public static Variant Cast(Variant value, BuiltInType type)
    {
        if (value.IsNull || value.IsArray || value.Type == type)
            return value.IsArray ? default : value;
        return type switch
        {
            BuiltInType.String => (Variant)value.ToString(),
            BuiltInType.LocalizedText when AsText(value) is { } text => (Variant)new LocalizedText(text),
            BuiltInType.QualifiedName when AsText(value) is { } text => (Variant)new QualifiedName(text),
            BuiltInType.NodeId when AsNodeId(value) is { } id => (Variant)id,
            BuiltInType.ExpandedNodeId when AsNodeId(value) is { } id => (Variant)new ExpandedNodeId(id),
            BuiltInType.DateTime when DateTime.TryParse(value.Value as string, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time) => (Variant)time,
            _ => AsNumber(value) is { } number ? FromNumber(number, type) : default,
        };
    }

    private static bool IsId(Variant value) => value.Type is BuiltInType.NodeId or BuiltInType.ExpandedNodeId;

    private static long? AsBits(Variant value) =>
        value.Type is (>= BuiltInType.Boolean and <= BuiltInType.UInt64) or BuiltInType.StatusCode && AsNumber(value) is { } number ? (long)number : null;

    private static double? AsNumber(Variant value) => value.TryGetNumber(out var number) ? double.IsNaN(number) ? null : number : value.Value switch
    {
        bool truth => truth ? 1 : 0,
        StatusCode status => (uint)status,
        string text when bool.TryParse(text, out var truth) => truth ? 1 : 0,
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && !double.IsNaN(number) => number,
        _ => null,
    };

    private static Variant FromNumber(double number, BuiltInType type) => (type, Math.Round(number, MidpointRounding.AwayFromZero)) switch
    {
        (BuiltInType.Boolean, _) => (Variant)(number != 0),
        (BuiltInType.Float, _) => (Variant)(float)number,
        (BuiltInType.Double, _) => (Variant)number,
        (BuiltInType.SByte, >= sbyte.MinValue and <= sbyte.MaxValue and var whole) => (Variant)(sbyte)whole,
        (BuiltInType.Byte, >= 0 and <= byte.MaxValue and var whole) => (Variant)(byte)whole,
        (BuiltInType.Int16, >= short.MinValue and <= short.MaxValue and var whole) => (Variant)(short)whole,
        (BuiltInType.UInt16, >= 0 and <= ushort.MaxValue and var whole) => (Variant)(ushort)whole,
        (BuiltInType.Int32, >= int.MinValue and <= int.MaxValue and var whole) => (Variant)(int)whole,
        (BuiltInType.UInt32, >= 0 and <= uint.MaxValue and var whole) => (Variant)(uint)whole,
        (BuiltInType.StatusCode, >= 0 and <= uint.MaxValue and var whole) => (Variant)(StatusCode)(uint)whole,
        (BuiltInType.Int64, >= long.MinValue and <= long.MaxValue and var whole) => (Variant)(long)whole,
        (BuiltInType.UInt64, >= 0 and <= ulong.MaxValue and var whole) => (Variant)(ulong)whole,
        _ => default,
    };
}
