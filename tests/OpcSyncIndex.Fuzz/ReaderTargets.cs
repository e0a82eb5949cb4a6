using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using OpcSyncIndex.Testing;
using OpcSyncIndex.Ua.Certificates;
using OpcSyncIndex.Ua.Server;

namespace OpcSyncIndex.Fuzz;

/// <summary>Whatever decodes must encode to bytes that decode to the same again.</summary>
internal sealed class DecoderTarget : Target
{
    public override IEnumerable<byte[]> Seeds => Samples.Requests.Concat<IStructure>(Samples.Responses).Select(WireClient.Encode);

    public override Task<bool> FeedAsync(byte[] input)
    {
        byte[] once;
        try
        {
            once = Recode(input);
        }
        catch (UaException)
        {
            return Task.FromResult(false);
        }

        return Recode(once).SequenceEqual(once) ? Task.FromResult(true) : throw new InvalidOperationException("The encoding is not stable.");
    }

    private static byte[] Recode(byte[] message)
    {
        try
        {
            return WireClient.Encode(UaReader.ReadResponse(message));
        }
        catch (UaException error) when (error.Status == StatusCode.BadUnknownResponse)
        {
            return WireClient.Encode(UaReader.ReadRequest(message));
        }
    }
}

/// <summary>A stranger's certificate is read before anything is authenticated.</summary>
internal sealed class CertificateTarget : Target
{
    private readonly TempFolder _folder = new();
    private readonly Identity _trusted;
    private readonly CertificateValidator _validator;

    public CertificateTarget()
    {
        var store = new TrustStore(_folder.Path, NullLogger.Instance);
        _trusted = new OwnCertificate(_folder.Path, new("Client", WireClient.Uri, ["localhost", "127.0.0.1"]), TimeProvider.System, NullLogger.Instance).Current;
        store.Move([_trusted.Certificate], TrustFolder.Trusted);
        _validator = new(store, thumbprint => thumbprint, TimeProvider.System, NullLogger.Instance);
    }

    public override IEnumerable<byte[]> Seeds => [_trusted.Chain, [.. _trusted.Chain, .. _trusted.Chain]];

    public override Task<bool> FeedAsync(byte[] input)
    {
        try
        {
            return _validator.Validate(input).SameAs(_trusted.Certificate) ? Task.FromResult(true) : throw new InvalidOperationException("A changed certificate was trusted.");
        }
        catch (UaException)
        {
            return Task.FromResult(false);
        }
    }

    public override ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return base.DisposeAsync();
    }
}

internal sealed class NodeSetTarget : Target
{
    private const string Values = """
        <UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd">
          <NamespaceUris><Uri>urn:a</Uri></NamespaceUris>
          <UADataType NodeId="ns=1;i=1" BrowseName="1:Pair" IsAbstract="false">
            <References><Reference ReferenceType="i=45" IsForward="false">i=22</Reference></References>
            <Definition><Field Name="A" DataType="i=11" ValueRank="1" Value="2"/></Definition>
          </UADataType>
          <UAMethod NodeId="ns=1;b=AQI=" BrowseName="1:Go"/>
          <UAVariable NodeId="ns=1;i=2" BrowseName="InputArguments" DataType="i=296" ValueRank="1" ArrayDimensions="1,2">
            <Value><ListOfExtensionObject>
              <ExtensionObject><Body><Argument><Name>A</Name><DataType><Identifier>ns=1;i=1</Identifier></DataType><ValueRank>-1</ValueRank></Argument></Body></ExtensionObject>
              <ExtensionObject><Body><Range><Low>0</Low><High>1e9</High></Range></Body></ExtensionObject>
            </ListOfExtensionObject></Value>
          </UAVariable>
        </UANodeSet>
        """;

    public override IEnumerable<byte[]> Seeds => new[] { Plant.Types, Values }.Select(Encoding.UTF8.GetBytes);

    public override Task<bool> FeedAsync(byte[] input)
    {
        try
        {
            new AddressSpace(Plant.Uri, TimeProvider.System).Load(new MemoryStream(input));
            return Task.FromResult(true);
        }
        catch (InvalidDataException)
        {
            return Task.FromResult(false);
        }
    }
}
