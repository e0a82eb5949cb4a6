using System.Text;

namespace OpcSyncIndex.Ua.Tests;

/// <summary>A structure as a server before version 1.04 describes it, and a value of it, written by the rules of Part 6.</summary>
internal static class OldMeter
{
    public static byte[] Dictionary { get; } = Encoding.UTF8.GetBytes("""
        <opc:TypeDictionary xmlns:opc="http://opcfoundation.org/BinarySchema/" xmlns:ua="http://opcfoundation.org/UA/" xmlns:tns="urn:a">
          <opc:EnumeratedType Name="Validity" LengthInBits="32"/>
          <opc:StructuredType Name="Analogue">
            <opc:Field Name="iSpecified" TypeName="opc:Bit"/>
            <opc:Field Name="fSpecified" TypeName="opc:Bit"/>
            <opc:Field Name="Reserved1" TypeName="opc:Bit" Length="30"/>
            <opc:Field Name="i" TypeName="opc:Int32" SwitchField="iSpecified"/>
            <opc:Field Name="f" TypeName="opc:Float" SwitchField="fSpecified"/>
          </opc:StructuredType>
          <opc:StructuredType Name="Setting" BaseType="ua:Union">
            <opc:Field Name="SwitchField" TypeName="opc:UInt32"/>
            <opc:Field Name="text" TypeName="opc:CharArray" SwitchField="SwitchField" SwitchValue="1"/>
            <opc:Field Name="level" TypeName="opc:Byte" SwitchField="SwitchField" SwitchValue="2"/>
          </opc:StructuredType>
          <opc:StructuredType Name="Meter">
            <opc:Field Name="q" TypeName="tns:Validity"/>
            <opc:Field Name="NoOfphases" TypeName="opc:Int32"/>
            <opc:Field Name="phases" TypeName="tns:Analogue" LengthField="NoOfphases"/>
            <opc:Field Name="limit" TypeName="tns:Setting"/>
            <opc:Field Name="any" TypeName="ua:Variant"/>
          </opc:StructuredType>
        </opc:TypeDictionary>
        """ + '\0');

    public static byte[] Body { get; } =
    [
        1, 0, 0, 0, // q
        2, 0, 0, 0, // two phases
        1, 0, 0, 0, 7, 0, 0, 0, // only i
        2, 0, 0, 0, 0, 0, 0xC0, 0x3F, // only f, 1.5
        2, 0, 0, 0, 90, // the union's second field
        3, 5, // a Variant of a Byte
    ];
}
