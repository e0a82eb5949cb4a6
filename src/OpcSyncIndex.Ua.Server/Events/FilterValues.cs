using System.Globalization;

namespace OpcSyncIndex.Ua.Server;

/// <summary>How a filter converts and compares values of different types (Part 4, 7.7.3).</summary>
internal static class FilterValues
{
    public static bool AreEqual(Variant one, Variant other)
    {
        if (one == other || Compare(one, other) == 0)
            return true;
        if (!IsId(one) && !IsId(other))
            return false;
        return AsNodeId(one) is { } id && id == AsNodeId(other);
    }

    /// <summary>Null when the two have no order.</summary>
    public static int? Compare(Variant one, Variant other)
    {
        if (one.Value is DateTime first && other.Value is DateTime second)
            return first.CompareTo(second);
        if (!IsId(one) && !IsId(other) && AsText(one) is { } firstText && AsText(other) is { } secondText)
            return string.CompareOrdinal(firstText, secondText);
        if (AsNumber(one) is { } firstNumber && AsNumber(other) is { } secondNumber)
            return firstNumber.CompareTo(secondNumber);
        return null;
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
    public static Variant Bitwise(Variant one, Variant other, Func<long, long, long> combine)
    {
        if (AsBits(one) is not { } first || AsBits(other) is not { } second)
            return default;
        var wider = (BuiltInType)Math.Max((int)one.Type, (int)other.Type);
        return Cast(combine(first, second), wider);
    }

    /// <summary>Null where the value does not fit.</summary>
    public static Variant Cast(Variant value, BuiltInType type)
    {
        if (value.IsArray)
            return default;
        if (value.IsNull || value.Type == type)
            return value;
        return type switch
        {
            BuiltInType.String => (Variant)value.ToString(),
            BuiltInType.LocalizedText when AsText(value) is { } text => (Variant)new LocalizedText(text),
            BuiltInType.QualifiedName when AsText(value) is { } text => (Variant)new QualifiedName(text),
            BuiltInType.NodeId when AsNodeId(value) is { } id => (Variant)id,
            BuiltInType.ExpandedNodeId when AsNodeId(value) is { } id => (Variant)new ExpandedNodeId(id),
            BuiltInType.DateTime when AsTime(value) is { } time => (Variant)time,
            _ => AsNumber(value) is { } number ? FromNumber(number, type) : default,
        };
    }

    private static bool IsId(Variant value) => value.Type is BuiltInType.NodeId or BuiltInType.ExpandedNodeId;

    private static long? AsBits(Variant value)
    {
        var hasBits = value.Type is (>= BuiltInType.Boolean and <= BuiltInType.UInt64) or BuiltInType.StatusCode;
        return hasBits && AsNumber(value) is { } number ? (long)number : null;
    }

    private static DateTime? AsTime(Variant value)
    {
        var isTime = DateTime.TryParse(
            value.Value as string, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time);
        return isTime ? time : null;
    }

    private static double? AsNumber(Variant value)
    {
        if (value.TryGetNumber(out var number))
            return double.IsNaN(number) ? null : number;
        return value.Value switch
        {
            bool truth => truth ? 1 : 0,
            StatusCode status => (uint)status,
            string text => ParseNumber(text),
            _ => null,
        };
    }

    private static double? ParseNumber(string text)
    {
        if (bool.TryParse(text, out var truth))
            return truth ? 1 : 0;
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && !double.IsNaN(number) ? number : null;
    }

    private static Variant FromNumber(double number, BuiltInType type)
    {
        var whole = Math.Round(number, MidpointRounding.AwayFromZero);
        return (type, whole) switch
        {
            (BuiltInType.Boolean, _) => (Variant)(number != 0),
            (BuiltInType.Float, _) => (Variant)(float)number,
            (BuiltInType.Double, _) => (Variant)number,
            (BuiltInType.SByte, >= sbyte.MinValue and <= sbyte.MaxValue) => (Variant)(sbyte)whole,
            (BuiltInType.Byte, >= 0 and <= byte.MaxValue) => (Variant)(byte)whole,
            (BuiltInType.Int16, >= short.MinValue and <= short.MaxValue) => (Variant)(short)whole,
            (BuiltInType.UInt16, >= 0 and <= ushort.MaxValue) => (Variant)(ushort)whole,
            (BuiltInType.Int32, >= int.MinValue and <= int.MaxValue) => (Variant)(int)whole,
            (BuiltInType.UInt32, >= 0 and <= uint.MaxValue) => (Variant)(uint)whole,
            (BuiltInType.StatusCode, >= 0 and <= uint.MaxValue) => (Variant)(StatusCode)(uint)whole,
            (BuiltInType.Int64, >= long.MinValue and <= long.MaxValue) => (Variant)(long)whole,
            (BuiltInType.UInt64, >= 0 and <= ulong.MaxValue) => (Variant)(ulong)whole,
            _ => default,
        };
    }
}
