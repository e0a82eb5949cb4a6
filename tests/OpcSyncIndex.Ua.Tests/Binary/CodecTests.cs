using System.Text.RegularExpressions;

namespace OpcSyncIndex.Ua.Tests.Binary;

/// <summary>The bytes are written from Part 6, 5.2, so that a mistake which reader and writer share cannot hide.</summary>
public sealed partial class CodecTests
{
    private static readonly DateTime _epoch = DateTime.UnixEpoch;

    [Fact]
    public void Every_built_in_type_has_the_bytes_of_the_standard()
    {
        (Variant Value, string Bytes)[] examples =
        [
            (default, "00"),
            (true, "01 01"),
            ((sbyte)-2, "02 FE"),
            ((byte)200, "03 C8"),
            ((short)-2, "04 FEFF"),
            ((ushort)513, "05 0102"),
            (1_000_000_000, "06 00CA9A3B"),
            (uint.MaxValue, "07 FFFFFFFF"),
            (-2L, "08 FEFFFFFFFFFFFFFF"),
            (ulong.MaxValue, "09 FFFFFFFFFFFFFFFF"),
            (-6.5f, "0A 0000D0C0"),
            (-6.5, "0B 0000000000001AC0"),
            ("水Boy", "0C (length) 06000000 (UTF-8) E6B0B4 426F79"),
            ((string?)null, "0C FFFFFFFF"),
            (_epoch, "0D (100 ns since 1601) 00803ED5DEB19D01"),
            (default(DateTime), "0D 0000000000000000"),
            (DateTime.MaxValue, "0D FFFFFFFFFFFFFF7F"),
            (new Guid("72962B91-FA75-4AE6-8D28-B404DC7DAF63"), "0E 912B9672 75FA E64A 8D28B404DC7DAF63"),
            (new byte[] { 1, 2 }, "0F 02000000 0102"),
            (new NodeId(72), "11 (two bytes) 00 48"),
            (new NodeId(1025, 5), "11 (four bytes) 01 05 0104"),
            (new NodeId(65_536, 256), "11 (numeric) 02 0001 00000100"),
            (new NodeId("Hot水", 1), "11 (string) 03 0100 06000000 486F74E6B0B4"),
            (new NodeId(new Guid("72962B91-FA75-4AE6-8D28-B404DC7DAF63"), 4), "11 (GUID) 04 0400 912B967275FAE64A8D28B404DC7DAF63"),
            (new NodeId([0xAB], 1), "11 (opaque) 05 0100 01000000 AB"),
            (new ExpandedNodeId(new(5), "u", 2), "12 (with URI and server) C0 05 01000000 75 02000000"),
            (StatusCode.BadNodeIdUnknown, "13 00003480"),
            (new QualifiedName("A", 2), "14 0200 01000000 41"),
            (new LocalizedText("A", "en"), "15 (both fields) 03 02000000 656E 01000000 41"),
            (Variant.ArrayOf([1u, 2u]), "(array of UInt32) 87 02000000 01000000 02000000"),
            (Variant.ArrayOf(BuiltInType.Variant, [true, default]), "(array of Variant) 98 02000000 0101 00"),
        ];
        Assert.All(examples, example =>
        {
            using var writer = new UaWriter();
            writer.WriteVariant(example.Value);
            Assert.Equal(Bytes(example.Bytes), writer.Written.ToArray());
            Assert.Equal(example.Value, ReadAll(Bytes(example.Bytes)));
        });
    }

    [Fact]
    public void Forms_that_we_never_send_are_read()
    {
        Assert.Equal(new NodeId(72), ReadAll(Bytes("11 (a small id in the long form) 02 0000 48000000")).Value);
        Assert.Equal(true, ReadAll(Bytes("01 FF")).Value);
        Assert.Null(ReadAll(Bytes("16 (Range) 01 00 7603 (with no body) 00")).Value);
        Assert.Empty(ReadAll(Bytes("(null array) 86 FFFFFFFF")).Elements);
        Assert.Equal(2, ReadAll(Bytes("(matrix) C3 02000000 0102 (dimensions) 02000000 01000000 02000000")).Elements.Count);
        Assert.Equal(default(DateTime), ReadAll(Bytes("0D (before 1601) FFFFFFFFFFFFFFFF")).Value);
        Assert.Equal(new DataValue(true), ReadAll(Bytes("17 (no status) 01 0101")).Value);
        Assert.Equal(
            new DataValue(true, StatusCode.Uncertain, _epoch, _epoch),
            ReadAll(Bytes("17 3F 0101 00000040 00803ED5DEB19D01 (picoseconds) 0100 00803ED5DEB19D01 (picoseconds) 0200")).Value);
        Assert.Equal([1, 2, 3], Assert.IsType<EncodedStructure>(ReadAll(Bytes("16 (unknown type) 01 07 0100 01 03000000 010203")).Value).Body.ToArray());
        Assert.Equal(2, Assert.IsType<UaRange>(ReadAll(Bytes("16 (Range) 01 00 7603 01 11000000 0000000000000000 0000000000000040 (a field from a later version) FF")).Value).High);
    }

    [Theory]
    [InlineData("0C (longer than the message) 05000000 41", StatusCode.BadDecodingError)]
    [InlineData("0C (negative) FEFFFFFF", StatusCode.BadDecodingError)]
    [InlineData("0C (over the limit) 01001000", StatusCode.BadEncodingLimitsExceeded)]
    [InlineData("83 (over the limit) A1860100", StatusCode.BadEncodingLimitsExceeded)]
    [InlineData("0B (cut short) 0000", StatusCode.BadDecodingError)]
    [InlineData("11 (no such form) 06", StatusCode.BadDecodingError)]
    [InlineData("16 (a Range that overruns its length) 01 00 7603 01 01000000 00000000000000000000000000000000", StatusCode.BadDecodingError)]
    [InlineData("19 (inner diagnostics) 404040404040404040404040 00", StatusCode.BadEncodingLimitsExceeded)]
    public void Bad_lengths_and_forms_are_refused(string bytes, StatusCode expected) => Assert.Equal(expected, Assert.Throws<UaException>(() => ReadAll(Bytes(bytes))).Status);

    [Fact]
    public void Variants_and_extension_objects_share_one_depth()
    {
        Assert.False(ReadAll(Nested(50)).IsNull);
        Assert.Equal(StatusCode.BadEncodingLimitsExceeded, Assert.Throws<UaException>(() => ReadAll(Nested(51))).Status);

        static byte[] Nested(int pairs) => Encode(Enumerable.Range(0, pairs).Aggregate(default(Variant), (inner, _) => Variant.Of(Literal(inner))));
    }

    [Fact]
    public void Many_arrays_of_tiny_elements_cannot_fill_the_memory()
    {
        var full = Variant.ArrayOf(BuiltInType.Variant, new Variant[DecodingLimits.MaxArrayLength]);
        Assert.Equal(StatusCode.BadEncodingLimitsExceeded, Assert.Throws<UaException>(() => ReadAll(Encode(Variant.ArrayOf(BuiltInType.Variant, [full, full, full, full])))).Status);
    }

    [Fact]
    public void A_request_is_its_encoding_id_and_its_fields()
    {
        var bytes = Bytes("""
            (ReadRequest) 01 00 7702
            (token, time, handle, diagnostics) 0000 0000000000000000 07000000 00000000 (audit id, timeout, no more) FFFFFFFF E8030000 000000
            (max age) 0000000000000000 (both time stamps) 02000000
            (one node) 01000000 01 00 D308 (Value) 0D000000 (range) FFFFFFFF (encoding) 0000 FFFFFFFF
            """);
        var request = Read(VariableIds.Server_ServerStatus_State);
        (request.RequestHeader.RequestHandle, request.RequestHeader.TimeoutHint) = (7, 1000);
        Assert.Equal(bytes, WireClient.Encode(request));
        Assert.Equal(new NodeId(2259), Assert.IsType<ReadRequest>(UaReader.ReadRequest(bytes)).NodesToRead.Single().NodeId);
    }

    private static byte[] Bytes(string annotated) => Convert.FromHexString(Notes().Replace(annotated, ""));

    private static byte[] Encode(Variant value)
    {
        using var writer = new UaWriter();
        writer.WriteVariant(value);
        return writer.Written.ToArray();
    }

    private static Variant ReadAll(byte[] bytes)
    {
        var reader = new UaReader(bytes);
        var value = reader.ReadVariant();
        Assert.True(reader.Rest.IsEmpty);
        return value;
    }

    [GeneratedRegex(@"\([^)]*\)|\s")]
    private static partial Regex Notes();
}
